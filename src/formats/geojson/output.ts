// A FeatureCollection, one feature a line.

import type { Sink } from '../../io/sink.js';
import { COMMA, NEWLINE } from '../../json/ascii.js';
import { writeByte } from '../../json/output.js';
import type { Extent } from '../../model/geometry/extent.js';
import { addExtent, addGeometry, emptyExtent } from '../../model/geometry/extent.js';
import type { WriteContext, Writer } from '../output.js';
import { defineOutput } from '../output.js';
import { Envelope } from './envelope.js';

// A `bbox` before the features goes stale if a second collection follows in the same input. So that it can still be
// moved after the features then, the start of such an output is held back within these bounds.
const HOLD_BYTES = 8 * 2 ** 20;
const HOLD_MS = 1000;
/** The longest that a `bbox` member can be. */
const BOX_BYTES = 10 + 6 * 25;

export const geojson = defineOutput({
  name: 'geojson',
  summary: 'A FeatureCollection, one feature a line',
  extensions: ['.geojson'],
  crs: 'whole',
  opening: '{"type":"FeatureCollection","features":[\n',
  // The writer leaves out the comma before the first feature.
  encode(feature) {
    writeByte(COMMA);
    writeByte(NEWLINE);
    feature.members.write();
    return true;
  },
  frame: [[COMMA, NEWLINE], []],
  total: { empty: emptyExtent, add: (extent, { shape }) => addGeometry(extent, shape), merge: addExtent },
  open: (sink, context) => new CollectionWriter(sink, context),
  overhead(collection) {
    const envelope = new Envelope(collection);
    return Buffer.byteLength(envelope.head()) + '\n]}\n'.length - ','.length + (envelope.hasBox ? BOX_BYTES : 0);
  },
});

class CollectionWriter implements Writer<Extent> {
  private readonly envelope: Envelope;
  private hasFeatures = false;
  private held: Uint8Array[] = [];
  private heldBytes = 0;
  private timer: NodeJS.Timeout | undefined;
  private beginning: Promise<void> | undefined;

  constructor(
    private readonly sink: Pick<Sink, 'write'>,
    private readonly context: WriteContext,
  ) {
    this.envelope = new Envelope(context.collection);
  }

  async write(bytes: Uint8Array): Promise<void> {
    const text = this.hasFeatures ? bytes : bytes.subarray(1);
    this.hasFeatures = true;
    if (!this.beginning && this.envelope.hasEarlyBox && this.heldBytes + text.length < HOLD_BYTES) {
      this.held.push(Buffer.from(text));
      this.heldBytes += text.length;
      // A failure shows when the next write waits for the same promise.
      this.timer ??= setTimeout(() => this.begin().catch(() => {}), HOLD_MS);
      return;
    }
    await this.begin();
    await this.sink.write(text);
  }

  async finish(extent: Extent): Promise<void> {
    const { envelope, context } = this;
    if (envelope.mendsBox && envelope.hasBadBox(extent)) context.count('boxes recomputed');
    if (envelope.hasStaleBox) {
      const message =
        "more collections followed the first, whose bbox was already written; the output's last bbox is the true one";
      context.warn('bbox-repeated', message, 'Add the bbox step to get just one.');
    }
    await this.begin();
    await this.sink.write(Buffer.from(envelope.tail(extent)));
  }

  discard(): void {
    clearTimeout(this.timer);
  }

  private begin(): Promise<void> {
    clearTimeout(this.timer);
    this.beginning ??= (async () =>
      this.sink.write(Buffer.concat([Buffer.from(this.envelope.head()), ...this.held.splice(0)])))();
    return this.beginning;
  }
}
