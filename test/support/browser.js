// Debian's Chromium, which looks for nothing on the network of its own accord.
import { execSync } from 'node:child_process';
import { chromium } from 'playwright-core';

const QUIET = ['background-networking', 'component-update', 'sync', 'quic', 'gpu'].map((name) => `--disable-${name}`);

export function launchBrowser() {
  const executablePath = execSync('command -v chromium', { encoding: 'utf8' }).trim();
  return chromium.launch({ executablePath, args: [...QUIET, '--no-first-run'] });
}
