import { groupBy } from '../../base/group.js';
import { InputError } from '../../base/input-error.js';
import { describeLabels, labelsWhere, varyingIn } from '../../base/labels.js';
import { isSeed } from '../../base/seeds.js';
import type { Run } from '../../methods/clock.js';

/** A run with its labels in the pipeline. */
export interface Attempt {
  readonly group: string;
  readonly instanceName: string;
  /** The instance's `split`, and the swept options that led to it. */
  readonly settings: Readonly<Record<string, string | number | boolean>>;
  readonly run: Run;
}

export function instanceKeyOf({ group, instanceName, run }: Attempt): string {
  return JSON.stringify([group, instanceName, run.instance]);
}

/** Where `recall` fell back to another method on all of a group's instances, its runs take that method's name. */
export function withFallbackNames(attempts: readonly Attempt[]): Attempt[] {
  const keyOf = ({ group, settings, run }: Attempt): string => JSON.stringify([group, settings, run.method]);
  const genuine = new Set(attempts.filter(({ run }) => !run.instead).map(keyOf));
  return attempts.map((attempt) => {
    const { run } = attempt;
    if (!run.instead || genuine.has(keyOf(attempt))) return attempt;
    return { ...attempt, run: { ...run, method: `${run.instead.method} (nothing remembered)`, instead: undefined } };
  });
}

/**
 * Names each attempt by its method, and by the settings that tell it from that method's others on an instance.
 * Attempts that differ only in their seeds are repeats, and share a name.
 */
export function tableNames(attempts: readonly Attempt[]): Map<Attempt, string> {
  const names = new Map<Attempt, string>();
  for (const own of groupBy(attempts, ({ group, run }) => JSON.stringify([group, run.method]))) {
    const varying = varyingOnAnInstance(own);
    const describe = ({ settings }: Attempt, ofSeeds: boolean): string =>
      describeLabels(labelsWhere(settings, (name) => varying.has(name) && (ofSeeds || !isSeed(name))));
    for (const repeats of groupBy(own, (attempt) => describe(attempt, false))) {
      // Runs with other kinds of seed come from other stages, and may differ in more than that.
      const kinds = new Set(repeats.map(({ settings }) => Object.keys(settings).filter(isSeed).sort().join()));
      const taken = new Set<string>();
      for (const attempt of repeats) {
        const name = `${attempt.run.method} ${describe(attempt, kinds.size > 1)}`.trim();
        const identity = instanceKeyOf(attempt) + describe(attempt, true);
        const clash = `two runs on ${attempt.instanceName} are both called "${name}"`;
        if (taken.has(identity)) throw new InputError(`${clash}; give one of their stages the option "name"`);
        taken.add(identity);
        names.set(attempt, name);
      }
    }
  }
  return names;
}

/** Whether a name in the tables is `plain`, with or without the settings of a sweep after it. */
export function isWithSettings(name: string, plain: string): boolean {
  return name === plain || name.startsWith(`${plain} `);
}

/** Of rows that are ranked best first, that of the method itself, or else that of its best setting. */
export function methodOrBestSetting<Row extends { method: string }>(ranked: Row[], name?: string): Row | undefined {
  if (name === undefined) return undefined;
  return ranked.find(({ method }) => method === name) ?? ranked.find(({ method }) => isWithSettings(method, name));
}

/** The settings that differ between the runs on any one instance. A run that is missing elsewhere then changes no name. */
function varyingOnAnInstance(attempts: readonly Attempt[]): Set<string> {
  return new Set(groupBy(attempts, instanceKeyOf).flatMap((own) => varyingIn(own.map(({ settings }) => settings))));
}
