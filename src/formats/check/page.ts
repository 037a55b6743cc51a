// `check --format html`. The threads trace the features and the places of their faults, and sketch the first few.
import type { Counts } from '../../model/feature/ledger.js';
import { type Geometry, NONE } from '../../model/geometry/geometry.js';
import type { Path } from '../../model/geometry/path.js';
import { defineOutput } from '../output.js';
import { drawBlock, Easel } from '../picture/easel.js';
import { addToReach, emptyReach, mergeReaches, type Reach } from '../picture/reach.js';
import { ERROR, WARNING, writeSpot, writeTraces } from '../picture/traces.js';
import { isAmongFirst, RuleGroups } from './rules.js';
import { sketchOf } from './sketch.js';
import { spotOf } from './spot.js';

const SHOWN = 50;

interface Traced extends Reach {
  /** The findings of one batch. They are not added up. */
  seen: Counts;
}

export const page = defineOutput({
  name: 'check-page',
  summary: 'A page of findings',
  extensions: ['.html', '.htm'],
  listsFindings: true,
  crs: 'unused',
  encode({ shape }) {
    if (shape) writeTraces(shape);
    return true;
  },
  total: {
    empty: (): Traced => ({ ...emptyReach(), seen: {} }),
    add: (reach, { shape }) => void (shape && addToReach(reach, shape)),
    merge: (reach: Traced, more: Traced) => mergeReaches(reach, more),
  },
  review(faults, feature, total) {
    let [shape, paths, isTraced]: [Geometry | null | undefined, readonly Path[], boolean] = [undefined, NONE, false];
    return faults.filter((fault) => {
      const own = fault.shape === undefined ? feature?.shape : fault.shape;
      if (own !== shape) [shape, paths, isTraced] = [own, own?.paths() ?? NONE, false];
      // A feature with an error never comes to be encoded.
      if (shape && !isTraced && fault.severity === 'error') {
        writeTraces(shape);
        addToReach(total, shape);
        isTraced = true;
      }
      const spot = spotOf(fault, paths);
      const isShown = isAmongFirst(total.seen, fault, SHOWN);
      if (spot) writeSpot(fault.severity === 'error' ? ERROR : WARNING, spot.x, spot.y);
      if (spot && isShown) fault.sketch = sketchOf(paths, spot);
      return isShown || fault.severity === 'error';
    });
  },
  convert: drawBlock,
  open(sink, context) {
    const [easel, groups] = [new Easel(context), new RuleGroups(SHOWN)];
    return {
      write: (bytes) => easel.keep(bytes),
      list(findings) {
        for (const finding of findings) groups.add(finding);
      },
      async finish(reach) {
        const [{ mapOf }, { pageOf }] = await Promise.all([import('./fault-map.js'), import('./html.js')]);
        const sorted = groups.sorted(context.counts.warnings);
        const map = await mapOf(easel, reach, context.collection.inDegrees(), sorted);
        await sink.write(Buffer.from(pageOf(sorted, map, context)));
      },
      discard: () => easel.close(),
    };
  },
});
