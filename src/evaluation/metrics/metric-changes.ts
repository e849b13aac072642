import { byKey, groupBy } from '../../base/group.js';
import { describeLabels, labelsWhere, varyingIn } from '../../base/labels.js';
import { meanOf } from '../../base/mean.js';
import { isSeed } from '../../base/seeds.js';
import { inSense } from '../../problem/problem.js';
import type { KeptRun } from './kept-runs.js';
import { gapAt, primalIntegral } from './primal.js';
import type { Observation } from './repeats.js';
import { estimateOf, pValueOf, type Estimate } from './student.js';

/** What happened to one metric of one method or setting, from one run of a pipeline to another. */
export interface MetricChange {
  /** Empty for a stage's own metrics. */
  readonly group: string;
  readonly subject: string;
  readonly metric: string;
  /** The means over the instances that both runs have. */
  readonly before: number;
  readonly after: number;
  readonly difference: Estimate;
  readonly pValue: number | null;
  readonly pairs: number;
  readonly lower: number;
  readonly higher: number;
}

export interface MetricChanges {
  readonly changes: MetricChange[];
  /** The subjects that only one run has, or that share no instance. */
  readonly unpaired: string[];
}

/** A task's own metrics. `item` stands for its instance. */
type Measured = Observation & { readonly item?: string };

interface Measurement {
  readonly group: string;
  readonly subject: string;
  /** What is paired: an instance, or else a seed. */
  readonly unit: string;
  readonly metrics: Readonly<Record<string, number | undefined>>;
}

/** Each pipeline run measured gaps against its own best values, so both are scored again with one reference and horizon. */
export function changesInRuns(before: readonly KeptRun[], after: readonly KeptRun[]): MetricChanges {
  const scales = new Map(
    [...byKey([...before, ...after], ({ instance }) => instance)].map(([instance, runs]) => {
      const reference = Math.min(...runs.map((run) => run.reference ?? Infinity));
      return [instance, [reference, Math.max(...runs.map((run) => run.timeLimit))]];
    }),
  );
  const measure = ({ group, method: subject, instance: unit, sense, trace }: KeptRun): Measurement => {
    const [reference, horizon] = scales.get(unit) as number[];
    const last = trace.at(-1);
    const metrics = {
      primal_gap: gapAt(trace, reference, horizon),
      primal_integral: primalIntegral(trace, reference, horizon),
      objective: last && inSense(sense, last.objective),
      feasible_rate: Number(last !== undefined),
    };
    return { group, subject, unit, metrics };
  };
  return changesIn(before.map(measure), after.map(measure));
}

export function changesInTasks(before: readonly Measured[], after: readonly Measured[]): MetricChanges {
  const varying = varyingIn([...before, ...after].map(({ labels }) => labels));
  const isSetting = (name: string): boolean => varying.includes(name) && name !== 'instance' && !isSeed(name);
  const measure = ({ labels, item, metrics }: Measured): Measurement => ({
    group: '',
    subject: describeLabels(labelsWhere(labels, isSetting)),
    unit: item ?? describeLabels(labelsWhere(labels, isSeed)),
    metrics,
  });
  return changesIn(before.map(measure), after.map(measure));
}

function changesIn(before: readonly Measurement[], after: readonly Measurement[]): MetricChanges {
  const changes: MetricChange[] = [];
  const unpaired: string[] = [];
  const sides = [before, after].map((all) => byKey(all, ({ group }) => group));
  for (const group of new Set(sides.flatMap((byGroup) => [...byGroup.keys()]))) {
    const [old, current] = sides.map((byGroup) => byKey(byGroup.get(group) ?? [], ({ subject }) => subject));
    const gone = [...old.keys()].filter((name) => !current.has(name));
    const added = [...current.keys()].filter((name) => !old.has(name));
    const pairs = [...current.keys()].filter((name) => old.has(name)).map((name) => [name, name]);
    const say = (name: string, cause: string): number =>
      unpaired.push(`${[group, name].filter(Boolean).join(' ') || 'it'} ${cause}`);
    // If exactly one method or setting was replaced by another, those two are compared.
    if (gone.length === 1 && added.length === 1) pairs.push([gone[0], added[0]]);
    else {
      for (const name of gone) say(name, 'is only in the first run');
      for (const name of added) say(name, 'is only in the second run');
    }
    for (const [from, to] of pairs) {
      const subject = from === to ? to : `${from} → ${to}`;
      const own = paired(old.get(from) ?? [], current.get(to) ?? [], subject);
      if (own.length === 0) say(subject, 'has no instance or seed that is the same in both runs');
      changes.push(...own);
    }
  }
  return { changes, unpaired };
}

function paired(before: readonly Measurement[], after: readonly Measurement[], subject: string): MetricChange[] {
  const old = byKey(before, ({ unit }) => unit);
  const units = groupBy(after, ({ unit }) => unit).map((own) => [old.get(own[0].unit) ?? [], own]);
  return [...new Set(after.flatMap(({ metrics }) => Object.keys(metrics)))].flatMap((metric) => {
    const pairs = units
      .map((sides) => sides.map((repeats) => meanOf(repeats.map(({ metrics }) => metrics[metric] ?? NaN))))
      .filter((means) => means.every(Number.isFinite));
    if (pairs.length === 0) return [];
    const differences = pairs.map(([from, to]) => to - from);
    return {
      group: after[0].group,
      subject,
      metric,
      before: meanOf(pairs.map(([from]) => from)),
      after: meanOf(pairs.map(([, to]) => to)),
      difference: estimateOf(differences),
      pValue: pValueOf(differences),
      pairs: pairs.length,
      lower: differences.filter((each) => each < 0).length,
      higher: differences.filter((each) => each > 0).length,
    };
  });
}
