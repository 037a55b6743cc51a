// `check` on a terminal, where a thousand warnings must not bury the one error.
import { paint } from '../../base/colour.js';
import { type Finding, pointerOf, subjectOf, whereIs, withHint } from '../../base/errors.js';
import { figure, plural, printable, wrapped } from '../../base/words.js';
import type { Counts } from '../../model/feature/ledger.js';
import { defineOutput, type WriteContext } from '../output.js';
import { isAmongFirst, type RuleGroup, RuleGroups } from './rules.js';

const SHOWN = 3;

export const brief = defineOutput({
  name: 'check-brief',
  summary: 'Every error, a few warnings, and a count by rule',
  listsFindings: true,
  hasOwnCounts: true,
  crs: 'unused',
  encode: () => true,
  total: { empty: (): Counts => ({}), add() {}, merge() {} },
  review: (faults, _, seen) => faults.filter((fault) => fault.severity === 'error' || isAmongFirst(seen, fault, SHOWN)),
  open(sink, context) {
    const groups = new RuleGroups(SHOWN);
    return {
      write() {},
      list(findings) {
        const shown = findings.filter((finding) => groups.add(finding) || finding.severity === 'error');
        return sink.write(Buffer.from(shown.map((finding) => paragraph(finding, context)).join('')));
      },
      finish: () => sink.write(Buffer.from(closing(groups.sorted(context.counts.warnings), context))),
    };
  },
});

export function textLine(finding: Finding, isColoured: boolean): string {
  const { message, hint } = finding;
  return `${heading(finding, isColoured)}: ${printable(withHint(subjectOf(finding) + message + pointerOf(finding), hint))}\n`;
}

function heading(finding: Finding, isColoured: boolean): string {
  return printable(whereIs(finding)) + paint(isColoured, finding.severity, `${finding.severity} ${finding.rule}`);
}

function paragraph(finding: Finding, { isColoured, screen }: WriteContext): string {
  const { message, hint } = finding;
  const indented = (text: string): string => `  ${wrapped(printable(text), (screen?.columns ?? 80) - 2).join('\n  ')}`;
  const remedy = hint && `${paint(isColoured, 'faint', indented(hint))}\n`;
  return `${heading(finding, isColoured)}\n${indented(subjectOf(finding) + message + pointerOf(finding))}\n${remedy}`;
}

function closing(groups: readonly RuleGroup[], { counts, isColoured }: WriteContext): string {
  const features = plural(counts.written + counts.rejected, 'feature');
  if (groups.length === 0) return `No faults in ${features}.\n`;
  const width = Math.max(...groups.map(({ count }) => figure(count).length));
  const rows = groups.map(({ rule, severity, count }) => {
    const more =
      severity === 'warning' && count > SHOWN
        ? paint(isColoured, 'faint', `  (${SHOWN} shown; --all shows the rest)`)
        : '';
    return `  ${figure(count).padStart(width)}  ${paint(isColoured, severity, severity.padEnd(7))}  ${rule}${more}\n`;
  });
  const verdict = counts.rejected ? `${figure(counts.rejected)} of ${features} with errors` : features;
  return `\n${paint(isColoured, 'strong', `${verdict}:`)}\n${rows.join('')}`;
}
