// The way past the steps for ordinary features, which are nearly all of most files. An ordinary Feature has just the
// usual members, no per-position arrays, and a well-nested geometry that is no collection.
//
// If every step of a chain can say what it would do to such a feature, the kernel does that, straight from the tape.
// Any other record goes through the steps. Both ways must give the same bytes, which a property test holds them to.
import type { Records } from '../formats/input.js';
import type { OutputFormat } from '../formats/output.js';
import {
  ADD_BOX,
  END,
  EXTENT,
  IF_FLAT,
  IF_SOUND,
  IF_TIDY,
  IF_WOUND,
  MISWOUND,
  NODE_SIZE,
  REPEATING,
  START,
  WIND_LEFT,
  WIND_RIGHT,
} from '../json/layout.js';
import { reserve } from '../json/output.js';
import { kernel, workspace } from '../json/workspace.js';
import type { Ledger } from '../model/feature/ledger.js';
import type { Bounds } from '../model/geometry/bounds.js';
import { addExtent, type Extent, emptyExtent } from '../model/geometry/extent.js';
import type { Step } from '../steps/definition.js';

/** What a whole chain does to an ordinary feature. */
export interface Route {
  /** The bits of json/layout.ts. */
  wishes: number;
  /** The faults that are warnings, and so are only counted. */
  warnings: Countable[];
}

/** The faults that the kernel can count: where it does, and the wish that keeps features with any from passing. */
const COUNTABLE = [
  { rule: 'winding', slot: MISWOUND, unless: IF_WOUND },
  { rule: 'duplicate-position', slot: REPEATING, unless: IF_TIDY },
];

type Countable = (typeof COUNTABLE)[number];

/** Undefined if the chain has no shortcut. */
export function routeOf(steps: readonly Step[]): Route | undefined {
  const route: Route = { wishes: 0, warnings: [] };
  for (const { definition, options } of steps) {
    const does = definition.ordinarily?.(options);
    // The kernel judges a feature once, as it comes.
    if (!does || (does.judges && route.wishes & (IF_SOUND | WIND_LEFT))) return undefined;
    for (const fault of COUNTABLE) {
      const severity = fault.slot === MISWOUND && route.wishes & WIND_RIGHT ? undefined : does.judges?.[fault.rule];
      if (severity === 'warning') route.warnings.push(fault);
      else if (severity) route.wishes |= fault.unless;
    }
    if (does.winds)
      route.wishes = (route.wishes & ~(WIND_RIGHT | WIND_LEFT)) | (does.winds === 'left' ? WIND_LEFT : WIND_RIGHT);
    route.wishes |= (does.judges ? IF_SOUND : 0) | (does.ifFlat ? IF_FLAT : 0) | (does.addsBox ? ADD_BOX : 0);
  }
  return route;
}

const SPARE_BYTES = 160;

/** For the records of one batch. */
export class Shortcut {
  private passed = 0;
  private wishes = 0;
  /** The steps have had a record since the wishes were worked out. */
  private hasDeclined = true;
  private readonly before: readonly number[];
  private readonly after: readonly number[];

  constructor(
    private readonly route: Route,
    private readonly ledger: Ledger,
    frame: NonNullable<OutputFormat['frame']>,
  ) {
    [this.before, this.after] = frame;
    const { bounds, across } = emptyExtent();
    extentInKernel().set([...bounds, ...across]);
    for (const { slot } of COUNTABLE) workspace.state[slot] = 0;
  }

  /** Writes the current record if it is ordinary, and returns whether it was. */
  pass(records: Records): boolean {
    if (!records.putOnTape?.()) return false;
    const { before, after } = this;
    if (this.hasDeclined) [this.wishes, this.hasDeclined] = [this.currentWishes(), false];
    const to = reserve(workspace.nodes[NODE_SIZE + END] - workspace.nodes[NODE_SIZE + START] + SPARE_BYTES);
    const length = kernel.passOrdinary(to + before.length, this.wishes);
    this.hasDeclined = length === 0;
    if (length === 0) return false;
    const { bytes } = workspace;
    for (let i = 0; i < before.length; i++) bytes[to + i] = before[i];
    for (let i = 0; i < after.length; i++) bytes[to + before.length + length + i] = after[i];
    workspace.written += before.length + length + after.length;
    this.passed++;
    return true;
  }

  /** Tells the ledger what the steps would have. Returns the extent of the features that passed. */
  close(): Extent {
    const { route, ledger } = this;
    const numbers = [...extentInKernel()];
    const extent: Extent = { bounds: numbers.slice(0, 6) as Bounds, across: [numbers[6], numbers[7]] };
    for (const { rule, slot } of route.warnings)
      if (workspace.state[slot]) ledger.countWarning(rule, workspace.state[slot]);
    if (route.wishes & IF_SOUND && this.passed) {
      ledger.validated ??= emptyExtent();
      addExtent(ledger.validated, extent);
    }
    return extent;
  }

  /** Only the steps can give a warning in full. */
  private currentWishes(): number {
    let { wishes } = this.route;
    for (const { rule, unless } of this.route.warnings) if (this.ledger.wantsWarning(rule)) wishes |= unless;
    return wishes;
  }
}

function extentInKernel(): Float64Array {
  return new Float64Array(workspace.bytes.buffer, EXTENT, 8);
}
