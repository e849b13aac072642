import { groupBy } from '../../base/group.js';
import { InputError } from '../../base/input-error.js';
import type { Run } from '../../methods/clock.js';

/** A run with what a table calls it. */
export interface Attempt {
  readonly group: string;
  readonly instanceName: string;
  /** The swept options that led to it. */
  readonly settings: Readonly<Record<string, string | number | boolean>>;
  readonly run: Run;
}

export function instanceKeyOf({ group, instanceName, run }: Attempt): string {
  return JSON.stringify([group, instanceName, run.instance]);
}

/** Names each attempt by its method, and by the settings that tell it from that method's others on the same instance. */
export function tableNames(attempts: readonly Attempt[]): Map<Attempt, string> {
  const names = new Map<Attempt, string>();
  for (const siblings of groupBy(attempts, (attempt) => instanceKeyOf(attempt) + attempt.run.method)) {
    const differs = (setting: string): boolean =>
      siblings.some(({ settings }) => settings[setting] !== siblings[0].settings[setting]);
    const taken = new Set<string>();
    for (const attempt of siblings) {
      const own = Object.entries(attempt.settings).filter(([setting]) => differs(setting));
      const name = [attempt.run.method, ...own.map(([setting, value]) => `${setting}=${value}`)].join(' ');
      if (taken.has(name)) {
        throw new InputError(
          `two runs on ${attempt.instanceName} are both called "${name}"; give one of their stages the option "name"`,
        );
      }
      taken.add(name);
      names.set(attempt, name);
    }
  }
  return names;
}
