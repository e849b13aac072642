import { byKey, groupBy } from '../../base/group.js';
import { InputError } from '../../base/input-error.js';
import { describeLabels, labelsWhere, varyingIn } from '../../base/labels.js';
import { isWithin } from '../../base/unread.js';
import type { Run, RunSettings } from '../../methods/clock.js';
import type { Labels } from './repeats.js';

export type SettingsScore = RunSettings & Readonly<Record<'primalIntegral' | 'primalGap', number>>;

/** What a choice may minimise. The other decides a tie. */
export const CRITERIA = ['primalIntegral', 'primalGap'] as const;

export type SolverTrial = Pick<RunSettings, 'solver' | 'parameters' | 'formulation'> & { readonly labels: Labels };

/** Groups trials by the settings that really ran, after any fallback. A solver's own count only if swept. */
export function waysTried(trials: readonly { readonly run: Run; readonly labels: Labels }[]): Run[][] {
  const swept = sweptSolverSettings(trials.map(({ run, labels }) => ({ ...settingsOf(run), labels })));
  const keyOf = (run: Run): string => JSON.stringify(Object.entries(columnsOf(settingsOf(run))).sort());
  const asked = trials.map(({ run }) => run);
  const runs = groupBy(asked, keyOf).flatMap((own) =>
    own.every(({ instead }) => instead) ? own.map((run) => ({ ...run, ...run.instead })) : own,
  );
  const reduced = runs.map((run) => {
    const { parameters = {}, formulation, ...rest } = settingsOf(run);
    const names = swept.get(rest.solver) ?? [];
    const kept = labelsWhere(parameters, (name) => names.includes(`parameters.${name}`));
    const settings = {
      ...rest,
      ...(Object.keys(kept).length > 0 && { parameters: kept }),
      ...(formulation && names.includes('formulation') && { formulation }),
    };
    return { ...run, settings };
  });
  return groupBy(reduced, keyOf);
}

/**
 * For each solver, the names of its own settings that the trials sweep or differ in. The others are no part of a choice.
 * They may be a limit that suits only the trials, or a licence, which must not reach a model.
 */
export function sweptSolverSettings(trials: readonly SolverTrial[]): Map<string, string[]> {
  const entries = [...byKey(trials, ({ solver }) => solver)].map(([solver, own]) => {
    const columns = own.map(({ parameters, formulation }) => columnsOf({ parameters, formulation }));
    const labels = [...new Set(own.flatMap((trial) => Object.keys(trial.labels)))];
    const varying = varyingIn(columns);
    const names = [...new Set(columns.flatMap((each) => Object.keys(each)))];
    const isSwept = (name: string): boolean => varying.includes(name) || labels.some((label) => isWithin(name, label));
    return [solver, names.filter(isSwept)] as const;
  });
  return new Map(entries);
}

/** A row for a table, in which each parameter has the name that a matrix gives it. */
export function columnsOf({ parameters = {}, ...rest }: Partial<SettingsScore>): Labels {
  const own = Object.entries(parameters).map(([name, value]) => [`parameters.${name}`, value] as const);
  return Object.fromEntries([...Object.entries(rest).filter(([, value]) => value !== undefined), ...own]);
}

export function describeSettings({ method, solver, ...rest }: RunSettings): string {
  const { primalIntegral, primalGap, ...chosen } = columnsOf(rest);
  return [method, describeLabels(chosen), `with ${solver}`].filter(Boolean).join(' ');
}

function settingsOf({ settings, method }: Run): RunSettings {
  if (!settings) throw new InputError(`the trials of "${method}" do not say how they were run`);
  return settings;
}
