// A `crs` member in the forms that tables state it in.
import { type CrsFacts, codeOf, crsName, WEB_MERCATOR, WGS84 } from '../../model/feature/crs.js';
import type { InputFile } from '../../model/feature/ledger.js';
import { CrsError } from './definition.js';
import { defineName, textOf } from './lookup.js';
import { projjsonOf } from './projjson.js';
import { isWkt } from './wkt.js';

export function describeCrs(member: unknown, input: InputFile): CrsFacts {
  const name = crsName(member);
  const text = name === WGS84 ? name : (unlessRefused(() => textOf(member, input)[0].trim()) ?? '');
  const given = codeOf(text) ?? unlessRefused(() => defineName(text).code);
  const code = WEB_MERCATOR.includes(given ?? 0) ? 3857 : given;
  return { name, code, wkt: isWkt(text) ? text : undefined, projjson: () => (code ? projjsonOf(code) : undefined) };
}

function unlessRefused<T>(make: () => T): T | undefined {
  try {
    return make();
  } catch (error) {
    if (!(error instanceof CrsError)) throw error;
    return undefined;
  }
}
