// npm runs this when the package is installed from a clone or a git URL. For a folder, and for a global install, it does
// so without installing what the build needs.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

// Those of the outer install would send this one to the wrong place.
const OUTER = /^npm_config_(global|location|prefix|local_prefix|omit|only|production|dry_run|package_lock)$/i;
const QUIETLY = ['--ignore-scripts', '--no-audit', '--no-fund'];
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !OUTER.test(name)));
const npm = (...words) =>
  // Standard output is npm's own, which a script may be reading.
  execFileSync(process.execPath, [process.env.npm_execpath, ...words], { env, stdio: ['ignore', 2, 2] });

if (!fs.existsSync('node_modules/assemblyscript')) npm('ci', '--include=dev', ...QUIETLY);
npm('run', '--silent', 'build');

// For `npm install -g GIT-URL`, npm first installs its temporary clone globally, as a link, and later unpacks the package
// through that link into the clone, which it then deletes. So once that first install has ended, the link must go,
// and the dependencies whose folder it took must come back.
const {
  npm_config_global_prefix: prefix = '',
  npm_package_name: name = '',
  _PACOTE_NO_PREPARE_: isFirst,
} = process.env;
const link = path.join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', name);
const isTemporary = /_cacache.tmp.git-clone/.test(process.cwd());
if (isTemporary && !isFirst && fs.existsSync(link) && fs.realpathSync(link) === fs.realpathSync('.')) {
  fs.unlinkSync(link);
  fs.mkdirSync(link);
  for (const file of ['package.json', 'package-lock.json']) fs.copyFileSync(file, path.join(link, file));
  npm('ci', '--prefix', link, '--omit=dev', ...QUIETLY);
}
