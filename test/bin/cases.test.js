// Each folder in fixtures/cases is a test: its command, its input, and what that prints. `vitest -u` writes the last.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, sh } from '../support/command.js';

const CASES = path.join(ROOT, 'fixtures/cases');

test.each(fs.readdirSync(CASES))('%s', async (name) => {
  const folder = path.join(CASES, name);
  const { status, stdout, stderr } = sh(fs.readFileSync(path.join(folder, 'command'), 'utf8'), folder);
  const printed = `${stdout}${stderr && `\n--- standard error\n${stderr}`}${status ? `--- exit status ${status}\n` : ''}`;
  await expect(printed).toMatchFileSnapshot(path.join(folder, 'expected.txt'));
});
