// The built package's own files. They are found through package.json, since bundling moves this module.
export const KERNEL_URL = findKernel();
export const WORKER_URL = new URL('worker.js', KERNEL_URL);
export const MANIFEST_URL = new URL('../package.json', KERNEL_URL);

/** Whether a URL, or a line of a stack, is of this package's code. */
export function isOurs(text: string): boolean {
  return text.includes(new URL('.', KERNEL_URL).href);
}

function findKernel(): URL {
  try {
    return new URL(import.meta.resolve('#kernel'));
  } catch (cause) {
    const message =
      'geojson-stream-toolkit cannot be bundled into a program: its kernel and its threads need its own files';
    const hint =
      'Leave it out of the bundle, as with esbuild --external:geojson-stream-toolkit, and install it beside that.';
    throw new Error(`${message}\n  ${hint}`, { cause });
  }
}
