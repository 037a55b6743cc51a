// For `node --import`: leaves the seconds that the main thread spent on a core in the file `main-thread`. Linux only.
import fs from 'node:fs';
import { isMainThread } from 'node:worker_threads';

if (isMainThread) {
  process.on('exit', () => {
    const [nanoseconds] = fs.readFileSync('/proc/thread-self/schedstat', 'utf8').split(' ');
    fs.writeFileSync('main-thread', String(nanoseconds / 1e9));
  });
}
