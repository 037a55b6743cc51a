// npm runs this when the package is installed from a clone or a git URL. For a folder, and for a global install, it does
// so without installing what the build needs.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';

// Those of the outer install would send this one to the wrong place.
const OUTER = /^npm_config_(global|location|prefix|local_prefix|omit|only|production|dry_run|package_lock)$/i;
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !OUTER.test(name)));
const npm = (...words) =>
  // Standard output is npm's own, which a script may be reading.
  execFileSync(process.execPath, [process.env.npm_execpath, ...words], { env, stdio: ['ignore', 2, 2] });

if (!fs.existsSync('node_modules/assemblyscript'))
  npm('ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund');
npm('run', '--silent', 'build');
