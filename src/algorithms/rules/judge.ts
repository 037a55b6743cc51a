import type { Severity } from '../../base/errors.js';
import type { Place } from '../../json/held.js';
import { Fault } from '../../model/fault.js';
import type { InputFile, Ledger } from '../../model/feature/ledger.js';
import { isProjected } from '../crs/lookup.js';
import { PROFILES, type Profile, RULE_NAMES, RULES, type Rule } from './table.js';

export interface JudgeOptions {
  profile?: Profile;
  strict?: boolean;
  ignore?: readonly string[];
}

/** Where a judge's findings go. */
export type Docket = Pick<Ledger, 'add' | 'countWarning'>;

/** Gives each fault the severity that the profile and options ask for. */
export class Judge {
  /** A rule that is off has none. */
  readonly severities: Record<Rule, Severity | undefined>;
  readonly profile: Profile;
  errors = 0;
  private docket!: Docket;

  constructor({ profile = 'rfc7946', strict = false, ignore = [] }: JudgeOptions) {
    const severityOf = (rule: Rule): Severity | undefined => {
      const level = RULES[rule].levels[PROFILES.indexOf(profile)];
      return level === 'fine' || ignore.includes(rule) ? undefined : strict ? 'error' : level;
    };
    this.profile = profile;
    this.severities = Object.fromEntries(RULE_NAMES.map((rule) => [rule, severityOf(rule)])) as Judge['severities'];
  }

  /** Starts on another feature. */
  open(docket: Docket): void {
    this.docket = docket;
    this.errors = 0;
  }

  /** Whether positions under a `crs` must be degrees. Oracle reads no `crs`, and in 2008 null meant that there is none. */
  wantsDegrees(crs: unknown, input: InputFile): boolean {
    if (this.profile === 'oracle-nosql') return true;
    return !(crs === null && this.profile === 'geojson2008') && !isProjected(crs, input);
  }

  /** Returns whether the rule is on. Most warnings are only counted, so their message is made only on demand. */
  raise(
    rule: Rule,
    place: Place | undefined,
    message: () => string,
    hint: string = RULES[rule].remedy,
    at?: Fault['at'],
  ): boolean {
    const severity = this.severities[rule];
    if (!severity) return false;
    if (severity === 'error') this.errors++;
    if (severity === 'error' || this.docket.countWarning(rule)) {
      const fault = new Fault(rule, message(), hint, place, severity);
      fault.at = at;
      this.docket.add(fault);
    }
    return true;
  }

  /** Raises a fault that was met in reading the feature. */
  adopt({ rule, place, message, hint }: Fault): void {
    this.raise(rule as Rule, place, () => message, hint);
  }
}
