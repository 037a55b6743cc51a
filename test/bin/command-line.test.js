import { describe, expect, test } from 'vitest';
import { COMMANDS } from '../../build/bin/commands.js';
import { isInstalled, MAIN, workshop } from '../support/command.js';
import { featureOf, fromLines, parcels, shape, spot, toLines } from '../support/data.js';

test.each([
  ['', /Usage:/],
  ['rewidn', /no step "rewidn"\n {2}Did you mean rewind\?/],
  ['in.json', /geojson-stream cat in.json/],
  ['rewind bbox', /then bbox/],
  ['rewind then', /must follow "then"/],
  ['rewind --clockwize', /"--clockwize"\n {2}Did you mean --clockwise\?/],
  ['rewind then bbox --clockwise', /an option of rewind/],
  ['rewind --format ndjson', /use --to/],
  ['rewind --to ndjsn', /"ndjsn"\n {2}Did you mean ndjson\?/],
  ['rewind -o', /--output needs a value/],
  ['rewind -o --quiet', /--output needs a value/],
  ['rewind --to rows then bbox --to ndjson', /--to is given twice/],
  ['rewind --threads 0', /--threads must be at least 1/],
  ['rewind --limit 1.5', /takes a whole number, not "1.5"/],
  ['rewind --rejects r --on-error fail', /cannot go with/],
  ['rewind --split-count 2', /needs \{\}/],
  ['rewind .', /is a folder/],
  ['check --ignore windng', /Did you mean winding\?/],
  ['check then rewind', /must end the chain/],
  ['info in.json -o in.json', /would overwrite the input/],
  ['select in.json -o in.json', /select A,B FILE/],
  ['precision', /precision needs N/],
  ['simplify in.json', /TOLERANCE takes a number, .* not "in.json"/],
  ['intersects 0,5,1,1', /south not above north/],
  ['map none.mjs', /cannot read none.mjs: no such file/],
  ["cat $'\\e[2J'", /"\\u001b\[2J"/],
])('geojson-stream %s is a usage error', (words, message) => {
  expect(workshop({ 'in.json': spot() }).sh(`geojson-stream ${words}`)).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});

test('global options stand anywhere, and "then" can be a value', () => {
  const shop = workshop({
    in: '{"type":"Feature","properties":{"then":"x"},"geometry":{"type":"Point","coordinates":[1,2]}}',
  });
  expect(
    shop.sh("geojson-stream -q --to=geometries bbox in --split-by then then rewind --no-clockwise -o '{}.txt'").status,
  ).toBe(0);
  expect(shop.json('x.txt')).toEqual(spot());
});

test('help has every command, and each has its options and an example', () => {
  const { stdout } = workshop().sh(
    `geojson-stream --help; for name in ${[...COMMANDS.keys()].join(' ')}; do geojson-stream $name -h; done`,
  );
  const flat = stdout.replaceAll('\\\n', '').replace(/\s+/g, ' ');
  expect(stdout.split('\n').filter((line) => line.length > 80 && !line.includes("'"))).toEqual([]);
  for (const { name, summary, example, options = {} } of COMMANDS.values()) {
    for (const text of [
      `Usage: geojson-stream ${name}`,
      `geojson-stream ${example}`,
      ...Object.values(options).map(({ describe }) => describe),
    ])
      expect(flat).toContain(text);
    expect(flat.split(summary).length).toBe(3);
    expect(stdout).toContain(`  ${summary}\n`);
  }
});

test.each([
  ['re', 'rename repair reproject rewind'],
  ['rewind then bbox --an', '--antimeridian'],
  ['check --profile o', 'oracle-nosql'],
  ['draw --s', '--size --split-count --split-size --split-by --summary --shard-size --shard'],
  ['join x --unmatched = d', 'drop'],
  ['check --ignore bbox,wi', 'bbox,winding'],
  ['rewind -o p', 'parks.geojson'],
  ['rewind the', 'then'],
  // The shell's own completion takes over for folders, and for names that need quoting.
  ['rewind f', ''],
  ["rewind ''", ''],
])('bash completes %s', (words, offered) => {
  const script = `source <(geojson-stream completion); COMP_WORDS=(geojson-stream ${words}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1))
    _geojson-stream_yargs_completions; echo "\${COMPREPLY[@]}"`;
  expect(workshop({ 'parks.geojson': '', 'folder/a': '', '$(echo a)': '' }).sh(script).stdout).toBe(`${offered}\n`);
});

test('control characters in data never come out raw in a message', () => {
  const input = featureOf(shape('\x1b]0;x\x07\x9b', []), { '\x1b[H': 1 }, { id: '\x1b[31m\u202e' });
  const { stdout, stderr } = workshop({ '\x1b.json': input }).sh(
    'for step in rewind check "check --format json" info; do geojson-stream $step *.json; done',
  );
  expect((stdout + stderr).match(/\\u001b/g).length).toBeGreaterThan(8);
  expect((stdout + stderr).replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
});

test('--progress works without a terminal', () => {
  const { stderr } = workshop({ in: toLines(parcels(5000)) }).sh('geojson-stream cat in --progress');
  expect(stderr).toMatch(
    /^\d+% .* of 935\.2 kB {2}[\d,]+ features {2}[\d.]+ .B\/s {2}\d+ s left\n(.*\n)*5,000 features read, 5,000 written/,
  );
});

describe.skipIf(!isInstalled('script') || process.platform !== 'linux')('on a terminal', () => {
  const onTerminal = (words, setting = 'NO_COLOR=') =>
    workshop({ in: toLines([spot(0, 99)]) }).sh(
      `TERM=xterm ${setting} script -qec '"$TEST_NODE" "${MAIN}" ${words}' /dev/null`,
    );

  test('validate acts as check, in colour unless NO_COLOR is set', () => {
    expect(onTerminal('validate in')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('in:1:31: \x1b[31merror latitude-range\x1b[0m'),
    });
    expect(onTerminal('validate in', 'NO_COLOR=1').stdout).not.toContain('\x1b');
  });

  test('check shows every error, three warnings of each rule, and the counts', () => {
    const shop = workshop({ in: toLines([...parcels(30_000), ...Array(5).fill(spot(0, 99))]) });
    const shown = (words) =>
      shop.sh(`NO_COLOR=1 script -qec '"$TEST_NODE" "${MAIN}" check in ${words}' /dev/null`).stdout;
    const brief = shown('');
    expect([/: warning winding/g, /: error latitude-range/g].map((what) => brief.match(what).length)).toEqual([3, 5]);
    expect(brief).toMatch(
      /5 of 30,005 features with errors:\s+5 +error +latitude-range\s+30,000 +warning +winding .*--all/,
    );
    expect(shown('--all').match(/: warning winding/g)).toHaveLength(30_000);
  });

  test('a run ends with a summary, and one without input prints help', () => {
    expect(onTerminal('cat in -o out').stdout).toContain('1 feature read, 1 written');
    expect(onTerminal('rewind')).toMatchObject({
      status: 2,
      stdout: expect.stringContaining('Usage: geojson-stream rewind'),
    });
  });
});

test('info adds up its threads, and lists a bounded number of names', () => {
  const input = parcels(30_000).map((parcel, i) => ({
    ...parcel,
    properties: { ...parcel.properties, [`key${i}`]: null, ['__proto__']: i },
  }));
  const shop = workshop({ in: toLines(input) });
  const [one, three] = fromLines(
    shop.sh('for n in 1 3; do geojson-stream info in --format json --threads $n; done').stdout,
  );
  expect(three).toEqual(one);
  expect(one).toMatchObject({
    features: 30_000,
    positions: 120_000,
    geometryTypes: { Polygon: 30_000 },
    bbox: [0, 0, 125, 1],
    crs: 'EPSG:4326',
    unlistedProperties: 20_003,
  });
  expect([Object.keys(one.properties).length, one.properties.zone]).toEqual([
    10_000,
    { count: 30_000, types: { number: 30_000 } },
  ]);
});
