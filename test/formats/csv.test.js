// CSV both ways, and flat rows, which find their geometry as it does.
import { describe, expect, test } from 'vitest';
import { workshop } from '../support/command.js';
import {
  attempt,
  collectionOf,
  featureOf,
  featuresThrough,
  fromLines,
  named,
  shape,
  spot,
  through,
  toLines,
} from '../support/data.js';
import { lacks } from '../support/programs.js';
import { counties, gdal, output } from '../support/readers.js';

const CSV = { from: 'csv' };
const cellOf = (text) => `wkt\n"${text.replaceAll('"', '""')}"`;

describe('writing', () => {
  test('text that a spreadsheet would run gets an apostrophe, and is counted', async () => {
    const values = ['=1', '+A1', '-1+2', '@x', '\tx', '\rx', '-5.0', '+1e3', 'a;=1', -1];
    const input = toLines(values.map((value) => featureOf(null, { '=h': value })));
    const { text, summary } = await attempt(input, [], { format: 'csv', noGeometry: true });
    expect(text.split('\r\n')).toEqual([
      "'=h",
      "'=1",
      "'+A1",
      "'-1+2",
      "'@x",
      `"'\tx"`,
      `"'\rx"`,
      '-5.0',
      '+1e3',
      '"a;=1"',
      '-1',
      '',
    ]);
    expect(summary.changes).toEqual({ 'formulas given an apostrophe': 7 });
    expect(await through(input, [], { format: 'csv', rawText: true })).not.toContain("'");
  });

  test('WKT has the digits of the source, and of what a step made', () => {
    const shop = workshop({
      in: '{ "type": "Polygon", "coordinates": [ [ [ 0.0, 0 ], [ 0, 1.10 ], [ 1E0, 0.123 ], [ 0.0, 0 ] ] ] }',
    });
    expect(output(shop, 'geojson-stream rewind in --to csv')).toBe(
      'geometry\r\n"POLYGON ((0.0 0,1E0 0.123,0 1.10,0.0 0))"\r\n',
    );
    expect(output(shop, 'geojson-stream precision 1 in --to csv')).toMatch(/,0 1\.1,1(E0)? 0\.1,/);
  });

  test.skipIf(lacks('GDAL'))('GDAL reads the counties from ours, and we from its', () => {
    const features = counties()
      .filter(({ geometry }) => geometry.coordinates.length)
      .slice(0, 500);
    const shop = workshop({ in: collectionOf(features) });
    output(
      shop,
      'geojson-stream cat in -o ours.csv; ogr2ogr theirs.csv ours.csv -oo GEOM_POSSIBLE_NAMES=geometry -oo KEEP_GEOM_COLUMNS=NO -lco GEOMETRY=AS_WKT',
    );
    const expected = features.map(({ id, properties, geometry }) => featureOf(geometry, { id, ...properties }));
    const rounded = (value) => JSON.stringify(value, (_, item) => (typeof item === 'number' ? item.toFixed(6) : item));
    expect(rounded(gdal(shop, 'ours.csv -oo GEOM_POSSIBLE_NAMES=geometry -oo KEEP_GEOM_COLUMNS=NO').features)).toBe(
      rounded(expected),
    );
    expect(rounded(JSON.parse(output(shop, 'geojson-stream cat theirs.csv')).features)).toBe(rounded(expected));
  });
});

describe('reading', () => {
  const TOWNS = [
    featureOf(spot(6.96, 50.94), { name: 'Köln, "Kölle"', code: '05066' }),
    featureOf(null, { name: 'Nirgends', code: null }),
  ];
  const NAME = '"Köln, ""Kölle"""';
  const plain = `name,code,LAT,Lon\n${NAME},05066,50.94,6.96\nNirgends,,,\n`;

  test.each([
    ['plain', plain],
    ['with a mark, CRLF and blank rows', `\ufeff${plain.replaceAll('\n', '\r\n\r\n,,,\r\n"","","",""\r\n')}`],
    ['with CR alone, and none at the end', plain.trimEnd().replaceAll('\n', '\r')],
    ['in UTF-16', Buffer.from(`\ufeff${plain}`, 'utf16le')],
    ['in a code page', Buffer.from(plain, 'latin1'), { encoding: 'windows-1252' }],
    [
      'with titles and decimal commas',
      `sep=;\nOrte, 2024;;;\n;;;\nname;code;y;x\n${NAME};05066;50,94;6,96\nNirgends;;;\n`,
    ],
    ['with decimal commas in quotes', plain.replace('50.94,6.96', '"50,940","6,96"')],
    [
      'with a space after each comma',
      `name, code , lat, "lng"\n"Köln, ""Kölle""", "05066", +50.94, 6.96\nNirgends, , , \n`,
    ],
    ['with empty columns at the end', plain.replace('Lon', 'Lon,,').replace('6.96', '6.96,,,')],
    ['as TSV with WKT', `name\tcode\tthe_geom\nKöln, "Kölle"\t05066\tpoint(6.96 50.94)\nNirgends\t\t\n`],
    ['with fields of other names', plain.replace('LAT,Lon', 'N,E'), { geometryField: 'e,n' }],
  ])('a file %s, at every chunk size', async (_, csv, options) => {
    for (let chunkSize = 1; chunkSize <= csv.length; chunkSize++)
      expect(await featuresThrough(csv, [], { ...CSV, ...options, chunkSize })).toEqual(TOWNS);
  });

  test('title rows, and names that are repeated or missing, are not lost without a word', async () => {
    const { text, findings } = await attempt('Parks\na,a,,a_2,x,y\n1,2,3,4,5,6\n', [], CSV);
    expect(JSON.parse(text).features[0].properties).toEqual({ a: '1', a_3: '2', field_3: '3', a_2: '4' });
    expect(findings.map(({ rule }) => rule)).toEqual(['title-rows', 'column-renamed']);
  });

  test.each([
    ['a,b\n1,2\nx,y\n', /no field .*"a" and "b"[\s\S]*--geometry-field/],
    ['wkt,lon,lat\n', /"wkt" or "lon,lat"[\s\S]*--geometry-field/],
    ['x,y,a\n1,2,"open\n3,4,b\n', /^2:1: .*never closed/],
    ['x,y,a\n1,2,a\n3,4', /^3:1: .*ends before[\s\S]*cut off/],
    [Buffer.from('x,y,Größe\n', 'latin1'), /--encoding/],
    [`x,y,a\n1,2,${'z'.repeat(200)}\n`, /over the limit of 100 bytes/],
  ])('%j ends the run', async (csv, message) => {
    expect((await attempt(csv, [], { ...CSV, onError: 'skip', maxFeatureSize: 100 })).error.message).toMatch(message);
  });

  test('a bad row is set aside whole, and one that a step refuses can be read back', () => {
    const bad = ['1,2', '1,2,a,b', '1,,a', 'N1,2,a', '1,2,"a"b', '"1,500",2,a'];
    const shop = workshop({ 'in.csv': `x,y,a\n1,2,"two\nlines"\n${bad.join('\n')}\n2,999,far\n` });
    expect(fromLines(output(shop, 'geojson-stream validate in.csv --to ndjson --rejects bad'))).toHaveLength(1);
    const rejects = fromLines(shop.text('bad'));
    expect(rejects.slice(0, -1)).toMatchObject(bad.map((text, i) => ({ text, line: i + 4, feature: i + 1 })));
    expect(fromLines(output(shop, 'tail -1 bad | geojson-stream cat --from rejects'))).toEqual([
      featureOf(spot(2, 999), { a: 'far' }),
    ]);
  });

  test.each([
    ['x;y;n\n1,5;2;1,250', undefined, 1.25],
    ['x;y;n\n1.5;2;1.250', undefined, 1.25],
    ['x,y,n\n1,2,1.250', undefined, 1.25],
    ['x;y;n\n1,5;2;1.250', undefined, undefined],
    ['x;y;n\n1;2;1.250', undefined, undefined],
    ['x;y;n\n1.5;2;1,250', undefined, undefined],
    ['x;y;n\n1,5;2;1.250', 'comma', 1250],
    ['x;y;n\n1;2;1 250,5', 'comma', 1250.5],
    ['x,y,n\n1,2,"1,250.5"', 'point', 1250.5],
  ])('in %j with the mark %s, the number is %s', async (csv, decimalMark, n) => {
    const { text, error } = await attempt(csv, [], { ...CSV, columns: 'n:double', decimalMark });
    if (n) expect(JSON.parse(text).features[0].properties).toEqual({ n });
    else expect(error.hint).toMatch(/--decimal-mark/);
  });

  test('a name in --columns that is nearly one of the header gets a warning', async () => {
    const { findings } = await attempt('x,y,pop\n1,2,3', [], { ...CSV, columns: 'popp:integer,density:double' });
    expect(findings).toMatchObject([{ rule: 'unknown-property', hint: 'Did you mean pop?' }]);
  });

  test('a pair of fields does not name the geometry of the output', async () => {
    const options = { geometryField: 'e,n', format: 'rows' };
    expect(JSON.parse(await through('e,n\n1,2', [], { ...CSV, ...options }))).toEqual({ geometry: spot() });
    expect(JSON.parse(await through(spot(), [], options))).toEqual({ 'e,n': spot() });
  });

  test('--columns gives types, and leaves the other cells text', async () => {
    const csv = 'x;y;n;r;j;t;other\n1;2;9007199254740993;1,50;[1];2024-05-01 10:00;007\n1;2;;;1},"x":{;;\n';
    const columns = 'n:integer,r:double,j:json,t:timestamp';
    const { text, findings } = await attempt(csv, [], { ...CSV, columns, onError: 'skip' });
    expect(text).toContain('{"n":9007199254740993,"r":1.50,"j":[1],"t":"2024-05-01T10:00:00Z","other":"007"}');
    expect(findings).toMatchObject([{ rule: 'column-type', line: 3 }]);
  });

  test.each([
    ['POINT Z (1 2 3)', '[1,2,3]'],
    ['pointzm(1 2 3 4)', '[1,2,3,4]'],
    ['POINT M (1 2 3)', '[1,2]'],
    ['POINT Z (1 2 NaN)', '[1,2]'],
    ['POINT(+01.50 -.5e1)', '[1.50,-0.5e1]'],
    ['MULTIPOINT (1 2, EMPTY, (3 4))', '[[1,2],[3,4]]'],
    [' MULTIPOLYGON (EMPTY, ((0 0,\n1 1))) ', '[[],[[[0,0],[1,1]]]]'],
    ['\\x00000000013FF00000000000004000000000000000', '[1,2]'],
    ['{"type": "Point", "coordinates": [1.0, 2]}', '[1.0,2]'],
  ])('the geometry %j', async (cell, coordinates) => {
    expect(await through(cellOf(cell), [], CSV)).toContain(`"coordinates":${coordinates}}`);
  });

  test.each(
    [
      ['POINT (1)', /expected a number/],
      ['POINT Z (1 2)', /expected a number/],
      ['POINT (1 2) x', /expected the end/],
      ['LINESTRING (0 0,1 1', /it ends/],
      ['TIN EMPTY', /CONVERT_TO_LINEAR/],
      ['0102000000ffffffff', /ends too soon/],
      ['0104000000010000000102000000 00000000'.replace(' ', ''), /wrong type/],
      ['{"type":"Point"},"id":{}', /not JSON/],
      ['GEOMETRYCOLLECTION ('.repeat(50_000), /nesting/],
      ['010700000001000000'.repeat(50_000), /nesting/],
    ].map(([cell, message]) => [cell.slice(0, 40), cell, message]),
  )('%j is an error for its row', async (_, cell, message) => {
    expect((await attempt(cellOf(cell), [], { ...CSV, onError: 'skip' })).findings).toMatchObject([{ line: 2 }]);
    expect((await attempt(cellOf(cell), [], CSV)).error.message).toMatch(message);
  });

  test("the first row's SRID is the collection's, and another is the feature's own", async () => {
    const [grid, degrees] = [named('urn:ogc:def:crs:EPSG::27700'), named('EPSG:4326')];
    expect(
      JSON.parse(
        await through('geom\nSRID=27700;POINT(1 2)\nSRID=4326;POINT(1 2)\n'.replaceAll(/SRID.*/g, '"$&"'), [], CSV),
      ),
    ).toEqual(collectionOf([featureOf(spot()), featureOf(spot(), {}, { crs: degrees })], { crs: grid }));
  });

  test('a table under --out-dir becomes a collection, and JSON stays JSON whatever it is called', () => {
    const shop = workshop({ 'a.tsv': 'x\ty\n1\t2\n', 'b.csv': spot(), 'c.csv': 'PAR1,x,y\n,1,2\n' });
    output(shop, 'geojson-stream cat a.tsv c.csv --out-dir out');
    expect(shop.json('out/a.geojson')).toEqual(collectionOf([featureOf(spot())]));
    expect(shop.json('out/c.geojson').features).toHaveLength(1);
    expect(JSON.parse(output(shop, 'geojson-stream cat b.csv'))).toEqual(spot());
  });
});

describe('rows', () => {
  const ROWS = { from: 'rows' };

  test('the geometry may be missing from the first, and a list of features is just a property', async () => {
    const rows = [
      { features: [{ a: 1 }] },
      { id: 1, Geom: 'POINT (1 2)' },
      { Geom: shape('Point', [3, 4]) },
      { Geom: '' },
    ];
    const expected = [featureOf(null, rows[0]), featureOf(spot(), { id: 1 }), featureOf(spot(3, 4)), featureOf(null)];
    for (const text of [toLines(rows), JSON.stringify(rows, null, 1)])
      for (let chunkSize = 1; chunkSize < text.length; chunkSize++)
        expect(await featuresThrough(text, [], { ...ROWS, chunkSize })).toEqual(expected);
  });

  test('each may spell its fields in its own way', async () => {
    const rows = toLines([{ lon: 1, lat: 2 }, { LON: 1, LAT: 2 }, { wkt: 'POINT (1 2)' }]);
    expect(await featuresThrough(rows, [], ROWS)).toEqual([1, 2, 3].map(() => featureOf(spot())));
    expect(
      (await featuresThrough(rows, [], { ...ROWS, geometryField: 'lon,lat' })).map(({ geometry }) => geometry),
    ).toEqual([spot(), spot(), null]);
  });

  test('text is kept, and numbers may be in quotes', async () => {
    const text = await through('{"d":[{"n":1.0,"big":"9007199254740993","lat":"2.50","lon":1}]}', [], {
      ...ROWS,
      path: 'd',
      columns: 'big:integer',
    });
    expect(text).toContain(
      '"properties":{"n":1.0,"big":9007199254740993},"geometry":{"type":"Point","coordinates":[1,2.50]}',
    );
  });

  test('a bad row has its line, and rows without a geometry ask for one', async () => {
    const { findings } = await attempt('{"wkt":null}\n\n{"wkt":5}\n{"wkt":\n{"wkt":""}\n', [], {
      ...ROWS,
      onError: 'skip',
    });
    expect(findings).toMatchObject([
      { line: 3, feature: 1 },
      { line: 4, rule: 'syntax' },
    ]);
    expect((await attempt('{"a":1}', [], ROWS)).error.message).toMatch(/--geometry-field/);
  });
});
