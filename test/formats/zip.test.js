// Archives as Info-ZIP makes them.
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { workshop } from '../support/command.js';
import { attempt, featureOf, fromLines, parcels, spot, toLines } from '../support/data.js';
import { lacks } from '../support/programs.js';
import { output } from '../support/readers.js';

describe.skipIf(lacks('zip'))('zip', () => {
  const failure = (message) => ({ status: 1, stderr: expect.stringMatching(message) });

  test.each(['', '-0', '-fz', '-fd'])(
    'with zip %s, members of every format are merged in the order of their names',
    (flag) => {
      const shop = workshop({
        'd/e.csv': 'x,y\n5,0\n',
        'd/a.json': spot(1, 0),
        'd/README.txt': 'x,y',
        'd/.hidden.json': '{',
        '__MACOSX/d/a.json': '{',
        b: spot(2, 0),
        c: spot(3, 0),
        'n.geojson': spot(4, 0),
        f: spot(6, 0),
      });
      output(
        shop,
        `geojson-stream cat b -o d/b.parquet; geojson-stream cat c -o d/c.fgb; zip -q d/d.zip n.geojson; geojson-stream cat f -o d/f.geojson.gz
      zip -q d/notes.docx d/README.txt; zip -q ${flag} in.zip $(find d __MACOSX | sort -r)`,
      );
      for (const way of ['cat in.zip', 'cat < <(cat in.zip)']) {
        const { stdout, stderr } = shop.sh(`geojson-stream ${way} --summary sum`);
        expect([JSON.parse(stdout).features.map(({ geometry }) => geometry.coordinates[0]), stderr]).toEqual([
          [1, 2, 3, 4, 5, 6],
          '',
        ]);
        expect(shop.json('sum').bytes).toBe(fs.statSync(shop.at('in.zip')).size);
      }
    },
  );

  test('a finding names the member, and options reach it', () => {
    const shop = workshop({
      'a.json': toLines([
        { e: 1, n: 2 },
        { e: 'x', n: 2 },
      ]),
    });
    const { stdout, stderr } = shop.sh(
      'zip -q in.zip a.json; geojson-stream cat in.zip --from rows --geometry-field e,n --on-error skip --to ndjson',
    );
    expect([fromLines(stdout), stderr]).toEqual([[featureOf(spot())], expect.stringMatching(/^in.zip\/a.json:2:1: /)]);
  });

  test('other geodata is named, with the command that pipes it in', () => {
    const shop = workshop({ "it's.shp": Buffer.of(0, 0, 0x27, 0x0a), 'a.json': spot() });
    const command = String.raw`ogr2ogr -f GeoJSON /vsistdout/ '/vsizip/in.zip/it'\''s.shp' |`;
    expect(shop.sh('zip -q in.zip *.shp; geojson-stream cat in.zip')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(command),
    });
    expect(shop.sh('zip -q in.zip a.json; geojson-stream cat in.zip')).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/it's.shp" \[member-unread/),
    });
    expect(shop.sh('geojson-stream cat *.shp')).toMatchObject(failure(/shapefile[\s\S]*\/vsistdout\/ 'it/));
  });

  test.each([
    ['zip -q -P word in.zip a.json', /"a.json" is encrypted[\s\S]*unzip -p/],
    ['zip -q -Z bzip2 in.zip a.json', /method 12/],
    ['zip -q all.zip a.json; head -c -30 all.zip > in.zip', /cannot be read[\s\S]*cut off/],
    ['zip -q -0 in.zip a.json; LC_ALL=C sed -i s/zone/tone/ in.zip', /in.zip\/a.json.*checksum/],
    ['zip -q in.zip a.json; printf b | dd of=in.zip bs=1 seek=30 conv=notrunc status=none', /two names/],
    ['zip -q 1.zip a.json; zip -q 2.zip 1.zip; zip -q 3.zip 2.zip; zip -q in.zip 3.zip', /nested over 3/],
  ])('%s is an error, and the old output stays', (script, message) => {
    const shop = workshop({ 'a.json': toLines(parcels(100)), 'out.csv': 'old' });
    expect(shop.sh(`${script}; geojson-stream cat in.zip -o out.csv`)).toMatchObject(failure(message));
    expect(shop.text('out.csv')).toBe('old');
  });

  test('a member that unpacks to one huge record is refused at the limit', async () => {
    const shop = workshop({ 'a.json': `{"type":"Feature","id":"${'a'.repeat(2e7)}"}` });
    output(shop, 'zip -q in.zip a.json');
    expect((await attempt(fs.readFileSync(shop.at('in.zip')), [], { maxFeatureSize: '1MB' })).error.rule).toBe('limit');
  });
});
