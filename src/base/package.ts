// The built package's own files. They are found through package.json, since bundling moves this module.
export const KERNEL_URL = new URL(import.meta.resolve('#kernel'));
export const WORKER_URL = new URL('worker.js', KERNEL_URL);
export const MANIFEST_URL = new URL('../package.json', KERNEL_URL);

/** Whether a URL, or a line of a stack, is of this package's code. */
export function isOurs(text: string): boolean {
  return text.includes(new URL('.', KERNEL_URL).href);
}
