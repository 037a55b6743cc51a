// What takes the bytes of an output.
export interface Sink {
  /** The bytes may be overwritten once this is done. */
  write(bytes: Uint8Array): void | Promise<void>;
  /** Does all that can still fail. */
  finish(): void | Promise<void>;
  /** Makes a file visible under its name. */
  commit(): void;
  /** Undoes what can be undone, at once. It does nothing after `commit`. */
  discard(): void;
}

export const NO_SINK: Sink = { write() {}, finish() {}, commit() {}, discard() {} };
