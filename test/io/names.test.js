// Names of files and of properties mean what was typed.
import fs from 'node:fs';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { findMatches } from '../../build/src/io/glob.js';
import { identityOf } from '../../build/src/io/paths.js';
import { filter, select, slice } from '../../dist/transforms.js';
import { workshop } from '../support/command.js';
import { attempt, collectionOf, featureOf, fromLines, parcels, spot, toLines } from '../support/data.js';

afterEach(() => vi.restoreAllMocks());

describe('a glob', () => {
  const NAMES = [
    'a (1)/x.json',
    'a 1/x.json',
    'p1.json',
    'p03.json',
    'p12.json',
    'd/+(b).json',
    'd/e/!f.json',
    'd/.g.json',
    '.h/i.json',
    '#j.json',
  ];
  const shop = workshop(Object.fromEntries(NAMES.map((name) => [name, ''])));
  shop.sh('ln -s d linked; mkdir loop; ln -s . loop/back; touch loop/k');

  test.each([
    ['a (1)/*.json', "'a (1)'/*.json"],
    ['d/+(b)*', "'d/+(b)'*"],
    ['#*', "'#'*"],
    ['p{1..12}.json'],
    ['p{01..12}.json'],
    ['p[!0]*'],
    ['p[[:digit:]].json'],
    ['*/*.json'],
    ['d/**/*.json'],
    ['.h/*'],
    ['{d,.h}/.*json'],
    ['d/e/../*'],
  ])('%s matches the files that bash does', (pattern, typed = pattern) => {
    const { stdout } = shop.sh(`shopt -s globstar; for f in ${typed}; do [ -f "$f" ] && echo "$f"; done`);
    expect(stdout).not.toBe('');
    expect([...findMatches(pattern, shop.at()).keys()]).toEqual(stdout.trim().split('\n').sort());
  });

  test('ends in a loop of links, and takes backslashes for separators on Windows', () => {
    expect([...findMatches('loop/**', shop.at()).keys()]).toEqual(['loop/k']);
    expect([...findMatches('d\\e\\*.json', shop.at(), 'win32').keys()]).toEqual(['d/e/!f.json']);
  });

  test.each(['raw/*/a.json', 'raw/**/*.json'])('%s fails on a folder whose name is not UTF-8', (glob) => {
    const { status, stderr } = workshop({ 'raw/ok/a.json': spot() }).sh(
      `cp -r raw/ok $'raw/caf\\xe9'; geojson-stream cat '${glob}'; status=$?; rm -r raw; exit $status`,
    );
    expect([status, stderr]).toEqual([2, expect.stringMatching(/raw\/caf.*not UTF-8/)]);
  });

  test('names a folder that it cannot list', () => {
    const { readdirSync } = fs;
    const denied = Object.assign(new Error(), { code: 'EACCES' });
    vi.spyOn(fs, 'readdirSync').mockImplementation((folder, options) => {
      if (folder.endsWith('/e/')) throw denied;
      return readdirSync(folder, options);
    });
    expect(findMatches('d/**/*.json', shop.at()).get('d/e/*').message).toBe('cannot read d/e/: permission denied');
  });

  test.each(["'raw/*'", 'raw/*'])('%s fails on a broken link, which under --out-dir fails only itself', (inputs) => {
    const shop = workshop({ 'raw/a': spot(), 'raw/d': spot() });
    shop.sh('ln -s nowhere raw/b; ln -s c raw/c');
    expect(shop.sh(`geojson-stream cat ${inputs}`)).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining('raw/b'),
    });
    expect(shop.sh(`geojson-stream cat ${inputs} --out-dir out --report report`).status).toBe(1);
    expect(shop.json('report').files.map(({ status }) => status)).toEqual(['done', 'failed', 'failed', 'done']);
  });
});

describe('an output', () => {
  test.each(['/dev/fd/1', '/proc/self/fd/1', '/dev//stdout', 'link', '/dev/fd/7 7>&1'])(
    'named %s appends as the shell asked',
    (name) => {
      const shop = workshop({ in: spot(), log: 'before\n' });
      shop.sh(`ln -s /dev/stdout link; geojson-stream cat in >> log -o ${name}`);
      expect(shop.text('log')).toBe(`before\n${toLines([spot()])}`);
      expect(shop.sh(`geojson-stream cat in >> in -o ${name}`).stderr).toMatch(/redirected to the input/);
    },
  );

  test('is no descriptor that the shell left closed, and no folder that cannot be made', () => {
    const script = `for name in /dev/fd/{3..9} /proc/x/y; do geojson-stream cat in -o $name; echo -n $?; done
      geojson-stream cat in --out-dir /proc/x/y; echo -n $?; geojson-stream cat /dev/fd/4; echo -n $?`;
    expect(workshop({ in: spot() }).sh(script).stdout).toBe('2'.repeat(10));
  });

  test.each(['a.shp', 'a.GPKG', 'a.topojson.gz', '{}.kml --split-count 1'])('named %s needs --to', (name) => {
    const shop = workshop({ in: spot() });
    expect([shop.sh(`geojson-stream cat in -o ${name}`).status, shop.list()]).toEqual([2, ['in']]);
    expect([shop.sh(`geojson-stream cat in --to geojson -o ${name}`).status, shop.list().length]).toEqual([0, 2]);
  });

  test.each([
    ['p/{}', 'mkdir p/2'],
    ['p/{}/x', 'touch p/2'],
  ])('in parts %s replaces none if one cannot be written', (template, obstacle) => {
    const old = template.replace('{}', '0');
    const shop = workshop({ in: toLines(parcels(3)), [old]: 'old' });
    const { status, stderr } = shop.sh(`${obstacle}; geojson-stream cat in --split-by zone -o '${template}'`);
    expect([status, stderr, shop.text(old)]).toEqual([2, expect.stringContaining(template.replace('{}', '2')), 'old']);
    expect(shop.sh('find p -name "*.tmp" -o -name 1').stdout).toBe('');
  });

  const isOtherDisk = fs.existsSync('/dev/shm') && fs.statSync('/dev/shm').dev !== fs.statSync(workshop().at()).dev;
  test.skipIf(!isOtherDisk)('may lie in a folder on another file system', () => {
    const shop = workshop({ 'raw/a': featureOf(null, { k: 'far' }), 'raw/far/b': spot() });
    const { stdout } = shop.sh(`far=$(mktemp -d -p /dev/shm); mkdir out; ln -s $far out/far
      geojson-stream cat 'raw/**' --out-dir out && geojson-stream cat raw/a --split-by k -o 'out/{}/c' && ls -A $far; rm -r $far`);
    expect(stdout).toBe('b\nc\n');
  });

  test('is one file under two letter cases only where the file system says so', () => {
    const [strict, lax] = [workshop({ a: '' }), workshop({ a: '' })];
    const { lstatSync } = fs;
    vi.spyOn(fs, 'lstatSync').mockImplementation((file, options) =>
      lstatSync(file === lax.at('A') ? lax.at('a') : file, options),
    );
    expect([strict, lax].map((shop) => identityOf(shop.at('new/B')) === identityOf(shop.at('New/b')))).toEqual([
      false,
      true,
    ]);
  });
});

describe('a job file', () => {
  test('takes names as they are typed, and has no placeholder in its own folder', () => {
    const job =
      'version: 1\ninputs: [007, 1e3]\nsteps: [{select: [010, true, null]}]\nsplitBy: 010\noutput: 2024.10/{}\nsummary: 0x1F\n';
    const feature = featureOf(null, { '010': 'a', 10: 'b', true: 1, null: 2 });
    const shop = workshop({ 'j{}/job.yaml': job, 'j{}/007': feature, 'j{}/1e3': feature });
    expect(shop.sh("geojson-stream batch 'j{}/job.yaml'")).toMatchObject({ status: 0, stderr: '' });
    expect([shop.list(), shop.json('j{}/0x1F').read]).toEqual([['j{}'], 2]);
    expect(fromLines(shop.text('j{}/2024.10/a'))[0].properties).toEqual({ '010': 'a', true: 1, null: 2 });
  });
});

describe('a property', () => {
  test.each(['__proto__', 'constructor', 'toString', 'then'])('may be called %s', (name) => {
    const shop = workshop({ in: `{"type":"Feature","properties":{"${name}":"v","b":2},"geometry":null}` });
    expect(
      shop.sh(`geojson-stream select ${name} in then filter '${name} == "v"' --split-by ${name} -o '{}' && cat v`),
    ).toEqual({
      status: 0,
      stdout: `{"type":"Feature","properties":{"${name}":"v"},"geometry":null}\n`,
      stderr: '',
    });
  });

  const cities = toLines([
    ...Array(20_000).fill(featureOf(null, { population: 5, addr: { city: 'x' } })),
    featureOf(null, { rare: null }),
  ]);
  test.each([
    [() => [select({ properties: 'populaton,rare' })], /"populaton".*Did you mean population/],
    [() => [filter({ expression: "true or rare == 'US'" })], /"US".*double quotes: "US"/],
    [() => [filter({ expression: 'addr.cty == addr.city' })], /"addr.cty".*Did you mean addr.city/],
    [() => [select({ properties: 'rare' }), filter({ expression: 'population > 1' })], /^filter.*"population"/],
    [() => [slice({ keep: 'heart' })], /"heart"/],
  ])('that no feature has is one warning: %#', async (steps, message) => {
    const { findings } = await attempt(cities, steps());
    expect(findings.map(({ message, hint }) => `${message} ${hint}`)).toEqual([expect.stringMatching(message)]);
  });

  test('that one file of a job has is not warned of, resumed or not', () => {
    const shop = workshop({ 'raw/a': featureOf(null, { a: 1 }), 'raw/b': featureOf(null, { b: 1 }) });
    for (const _ of [1, 2])
      expect(shop.sh("geojson-stream select a,b,c 'raw/*' --out-dir out --resume").stderr.match(/"\w"/g)).toEqual([
        '"c"',
      ]);
  });

  test.each([
    ['$id', '7 null'],
    ['$type', 'Point null'],
    ['addr.city', 'Bern Rome'],
    ['adr', 'null'],
  ])('--split-by %s gives %s', (name, parts) => {
    const input = collectionOf([
      featureOf(spot(), { addr: { city: 'Bern' } }, { id: 7 }),
      featureOf(null, { 'addr.city': 'Rome' }),
    ]);
    const shop = workshop({ in: input });
    const { stderr } = shop.sh(`geojson-stream cat in --split-by '${name}' -o 'p/{}'`);
    expect([shop.list('p').join(' '), stderr]).toEqual([
      parts,
      name === 'adr' ? expect.stringMatching(/mean addr\?/) : '',
    ]);
  });
});
