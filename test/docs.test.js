// Runs the examples in the README and the docs, and holds each page against what they print. `vitest -u` updates them.
//   ```console       each `$` line is run, and followed by its output
//   ```sh, ```js     run, and must succeed; `not-run` or `needs PROGRAM` may follow
//   ```ts            the same, once it has compiled under strict TypeScript
//   ```sql           run by DuckDB, and followed by its rows
//   ```js NAME.EXT   written to that file, in any language
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { isInstalled, MAIN, ROOT, workshop } from './support/command.js';
import { counties, duck } from './support/readers.js';
import { withReference } from './support/reference.js';

const PAGES = [
  'README.md',
  ...fs
    .readdirSync(`${ROOT}docs`)
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

function readerShop() {
  const shop = workshop({ 'bin/geojson-stream': `#!/bin/sh\nexec '${process.execPath}' '${MAIN}' "$@"\n` });
  shop.write('counties.geojson', { type: 'FeatureCollection', features: counties() });
  shop.sh(
    `chmod +x bin/*; cp -r '${ROOT}fixtures' .; mkdir node_modules; ln -s '${ROOT}' node_modules/geojson-stream-toolkit
    ln -s '${ROOT}'node_modules/{@types,stream-json} node_modules`,
  );
  return shop;
}

async function runBlock(shop, [language, note, program], body) {
  const succeed = (script) => {
    const { status, stdout, stderr } = shop.sh(`PATH="$PWD/bin:$PATH"; set -e\n${script}`);
    expect(status, body + stdout + stderr).toBe(0);
  };
  if (language === 'console') {
    const commands = body.split('\n').filter((line) => line.startsWith('$ '));
    return commands
      .map((line) => `${line}\n${shop.sh(`exec 2>&1; ${line.slice(2)}`).stdout.replaceAll('\r', '')}`)
      .join('');
  }
  if (language === 'sql') {
    const query = body.replace(/^--.*\n/gm, '');
    const rows = await duck(`set file_search_path = '${shop.at()}'; ${query}`);
    return query + rows.map((row) => `-- ${Object.values(row).join(', ')}\n`).join('');
  }
  if (note?.includes('.')) shop.write(note, body);
  else if (language === 'js') {
    shop.write('example.mjs', body);
    succeed('node example.mjs');
  } else if (language === 'ts' && note !== 'not-run') {
    shop.write('typed.mts', body);
    succeed(
      `'${ROOT}node_modules/.bin/tsc' --strict --allowJs --module nodenext --target es2022 --types node --outDir out typed.mts; node out/typed.mjs`,
    );
  } else if (language === 'sh' && note !== 'not-run' && (!program || isInstalled(program))) succeed(body);
  return body;
}

test.each(PAGES)('%s is true', async (name) => {
  const shop = readerShop();
  const page = withReference(fs.readFileSync(ROOT + name, 'utf8'));
  let fresh = '';
  for (const [i, part] of page.split(/^```/m).entries()) {
    const [, info, body] = /^(.*)\n?([\s\S]*)$/.exec(part);
    fresh += i % 2 ? `\`\`\`${info}\n${await runBlock(shop, info.split(' '), body)}\`\`\`` : part;
  }
  await expect(fresh).toMatchFileSnapshot(ROOT + name);
  for (const [, link] of page.matchAll(/\]\(([^)#]+)/g))
    expect(fs.existsSync(path.join(ROOT, path.dirname(name), link)), link).toBe(true);
});
