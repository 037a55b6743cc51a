// A zip archive: those of its members that can be read, in the order of their names.
import { runWarning } from '../base/errors.js';
import { quote, someOf } from '../base/words.js';
import { Unreadable } from '../io/chunks.js';
import type { ZipMember } from '../io/zip.js';
import { defineInput } from './input.js';
import { pipeHint } from './unsupported.js';

/** Folders, and what macOS and others keep beside the files. */
const HIDDEN = /(^|\/)(__MACOSX\/|\.(?!\.?\/))|\/$/;
const GEODATA = /\.(shp|gpkg|sqlite|gdbtable|kml|kmz|gml|gpx|topojson|osm|pbf|tab|mif|dxf|xlsx?|ods)$/i;
const DOCUMENT = /\.(pdf|docx?|html?|xml|png|jpe?g|shx|dbf|sbn)$/i;
const ONE_MEMBER = 'To read just one member, pipe it in: unzip -p ARCHIVE MEMBER.';
/** A larger member is hardly a README. */
const LARGEST_NOTE = 1e6;

export const zip = defineInput({
  name: 'zip',
  summary: 'The members of a zip archive that are in any of these formats',
  recognises: (head) => /^504b0(304|506)/.test(Buffer.from(head.subarray(0, 4)).toString('hex')),
  extensions: ['.zip'],
  isTable: true,
  async *read(input) {
    const [{ membersOf }, disk] = await Promise.all([import('../io/zip.js'), input.seek()]);
    const members = (await membersOf(disk)).filter(({ name }) => !HIDDEN.test(name));
    const passed: ZipMember[] = [];
    let done = 0;
    // Like a list, it gives a collection whatever its first member is.
    yield { kind: 'array', offset: 0 };
    for (const member of members.sort((a, b) => Buffer.compare(Buffer.from(a.name), Buffer.from(b.name)))) {
      const chunks = member.open();
      const close = (): void => void chunks[Symbol.asyncIterator]().return?.();
      const pieces = await input.inner(member.name, { chunks, mayStall: false, close });
      if (!pieces) passed.push(member);
      for await (const piece of pieces ?? []) {
        if (piece.kind === 'failure')
          return yield { ...piece, finding: { ...piece.finding, hint: `${piece.finding.hint} ${ONE_MEMBER}` } };
        yield piece;
      }
      done = Math.min(done + member.packedSize, disk.size);
      disk.skipTo(done);
    }
    disk.skipTo(disk.size);
    const data = passed.filter(({ name, size }) => GEODATA.test(name) || (size > LARGEST_NOTE && !DOCUMENT.test(name)));
    const hint = hintFor(input.file ?? 'ARCHIVE', passed);
    if (passed.length === members.length)
      throw new Unreadable(`nothing in the zip archive can be read: it holds ${namesOf(members) || 'no files'}`, hint);
    const message = `the archive also holds data in a format that is not read: ${namesOf(data)}`;
    if (data.length) yield { kind: 'note', finding: runWarning('member-unread', message, hint, input.file) };
  },
});

function namesOf(members: readonly ZipMember[]): string {
  return someOf(members.map(({ name }) => quote(name)));
}

function hintFor(archive: string, passed: readonly ZipMember[]): string {
  if (passed.some(({ name }) => name === 'xl/workbook.xml')) return 'This is a spreadsheet: save it as CSV.';
  const geodata = passed.find(({ name }) => GEODATA.test(name));
  if (geodata) return pipeHint(`/vsizip/${archive}/${geodata.name}`);
  return `Members are known by their extensions. ${ONE_MEMBER}`;
}
