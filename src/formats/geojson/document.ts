// One output document: encoded features, inside an envelope if the format has one.

import type { Sink } from '../../io/sink.js';
import type { Extent } from '../../model/geometry/extent.js';
import type { Envelope } from './envelope.js';

/** Features as an encoder wrote them. */
export interface Encoded {
  bytes: Uint8Array;
  /** For a split output, one for each feature. */
  cuts?: Cut[];
}

export interface Cut {
  /** Where the feature ends in `bytes`. */
  end: number;
  /** The value that it is split by, as JSON. */
  key: string;
  extent: Extent | undefined;
}

/** The envelope is undefined for a format of lines. */
export interface Writer {
  write(encoded: Encoded, envelope: Envelope | undefined): Promise<void>;
  finish(envelope: Envelope | undefined, extent: Extent): Promise<void>;
  commit(): void;
  discard(): void;
}

// A `bbox` before the features goes stale if a second collection follows in the same input. So that it can still be
// moved after the features then, the start of such an output is held back within these bounds.
const HOLD_BYTES = 8 * 2 ** 20;
const HOLD_MS = 1000;

export class Document implements Writer {
  private hasBegun = false;
  private hasFeatures = false;
  private held: Uint8Array[] = [];
  private heldBytes = 0;
  private timer: NodeJS.Timeout | undefined;
  private beginning: Promise<void> | undefined;

  constructor(private readonly sink: Sink) {}

  async write({ bytes }: Encoded, envelope: Envelope | undefined): Promise<void> {
    if (bytes.length === 0) return;
    if (!envelope) return this.sink.write(bytes);
    const text = this.hasFeatures ? bytes : bytes.subarray(1);
    this.hasFeatures = true;
    if (!this.hasBegun && envelope.hasEarlyBox && this.heldBytes + text.length < HOLD_BYTES) {
      this.held.push(Buffer.from(text));
      this.heldBytes += text.length;
      // A failure shows when the next write waits for the same promise.
      this.timer ??= setTimeout(() => this.begin(envelope).catch(() => {}), HOLD_MS);
      return;
    }
    await this.begin(envelope);
    await this.sink.write(text);
  }

  async finish(envelope: Envelope | undefined, extent: Extent): Promise<void> {
    if (envelope) {
      await this.begin(envelope);
      await this.sink.write(Buffer.from(envelope.tail(extent)));
    }
    await this.sink.finish();
  }

  commit(): void {
    this.sink.commit();
  }

  discard(): void {
    clearTimeout(this.timer);
    this.sink.discard();
  }

  private begin(envelope: Envelope): Promise<void> {
    clearTimeout(this.timer);
    this.hasBegun = true;
    this.beginning ??= (async () =>
      this.sink.write(Buffer.concat([Buffer.from(envelope.head()), ...this.held.splice(0)])))();
    return this.beginning;
  }
}
