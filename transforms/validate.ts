import { checkCollection } from '../src/algorithms/rules/collection.js';
import { checkFeature } from '../src/algorithms/rules/feature.js';
import { Judge, type JudgeOptions } from '../src/algorithms/rules/judge.js';
import { PROFILES, RULE_NAMES } from '../src/algorithms/rules/table.js';
import { addGeometry, emptyExtent } from '../src/model/geometry/extent.js';
import { oncePerOptions } from '../src/steps/definition.js';
import { defineTransform } from '../src/streams/define.js';

/**
 * Passes good features on. A stream fails at the first error unless it is given `onError: 'skip'`.
 *
 * @example
 * const step = validate({ profile: 'oracle-nosql', onError: 'skip' }).on('finding', console.warn);
 * await pipeline(input, parse(), step, stringify(), output);
 */
export const validate = defineTransform({
  module: import.meta.url,
  name: 'validate',
  group: 'mend',
  summary: 'Pass good features on; stop at or set aside bad ones',
  details:
    'Errors follow --on-error. Warnings are reported, three of each rule and then a count. Alone, with a terminal as its output, it acts as check.',
  example: 'validate --on-error skip fixtures/flawed.geojson',
  options: {
    profile: { type: 'string', label: 'PROFILE', choices: PROFILES, describe: 'Whose rules apply (default rfc7946)' },
    topology: { type: 'boolean', describe: 'Also check OGC validity in the plane, as PostGIS does' },
    strict: { type: 'boolean', describe: 'Treat warnings as errors' },
    ignore: { type: 'list', label: 'RULE,…', choices: RULE_NAMES, describe: 'Turn these rules off' },
  },
  keepsExtent: true,
  ordinarily: (options) => (options.topology ? undefined : { judges: judgeFor(options).severities }),
  needsCrs: true,
  mayStall: ({ topology }) => topology === true,
  async create(options) {
    const judge = new Judge(options);
    const checkTopology = options.topology
      ? await (await import('../src/algorithms/rules/topology.js')).loadTopology()
      : undefined;
    return (feature, emit) => {
      const { ledger, shape } = feature;
      const before = ledger.faults.length;
      judge.open(ledger);
      checkFeature(feature, judge);
      if (!judge.errors) checkTopology?.(feature, judge);
      for (let i = before; i < ledger.faults.length; i++) ledger.faults[i].shape = shape;
      if (judge.errors) return;
      ledger.validated ??= emptyExtent();
      addGeometry(ledger.validated, shape);
      emit(feature);
    };
  },
  collection: (collection, options) => checkCollection(collection, judgeFor(options)),
});

/** An input may hold a collection on every line. */
const judgeFor = oncePerOptions((options: JudgeOptions) => new Judge(options));
