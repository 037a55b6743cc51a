// Findings by rule, for a report that shows only the first few of each.
import type { Finding, Severity } from '../../base/errors.js';
import type { Counts } from '../../model/feature/ledger.js';

export interface RuleGroup {
  rule: string;
  severity: Severity;
  count: number;
  first: Finding[];
}

/** Counts one more of a rule, and tells whether it is among the first so many. */
export function isAmongFirst(
  seen: Counts,
  { severity, rule }: Pick<Finding, 'severity' | 'rule'>,
  most: number,
): boolean {
  const key = `${severity} ${rule}`;
  seen[key] = (seen[key] ?? 0) + 1;
  return seen[key] <= most;
}

export class RuleGroups {
  private readonly groups = new Map<string, RuleGroup>();

  constructor(private readonly most: number) {}

  /** Returns whether it is among the first of its rule. */
  add(finding: Finding): boolean {
    const { rule, severity } = finding;
    const group = this.groups.get(`${severity} ${rule}`) ?? { rule, severity, count: 0, first: [] };
    this.groups.set(`${severity} ${rule}`, group);
    group.count++;
    return group.first.length < this.most && group.first.push(finding) > 0;
  }

  /** Errors come first, and then the commonest. Not every warning was listed, so `warnings` has their true counts. */
  sorted(warnings: Counts): RuleGroup[] {
    return [...this.groups.values()]
      .map((group) =>
        group.severity === 'error' ? group : { ...group, count: Math.max(group.count, warnings[group.rule] ?? 0) },
      )
      .sort(
        (a, b) =>
          Number(b.severity === 'error') - Number(a.severity === 'error') ||
          b.count - a.count ||
          (a.rule < b.rule ? -1 : 1),
      );
  }
}

export function countOf(groups: readonly RuleGroup[], wanted: Severity): number {
  return groups.reduce((sum, { severity, count }) => sum + (severity === wanted ? count : 0), 0);
}
