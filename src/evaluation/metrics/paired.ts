import { byKey, groupBy } from '../../base/group.js';
import { methodOrBestSetting } from './attempts.js';
import type { Evaluation, RunScore } from './evaluation.js';
import { overSeeds } from './instance-scores.js';
import { lists, rollup } from './rollup.js';
import { estimateOf, pValueOf, type Estimate } from './student.js';

/** One method against another on the instances that both ran. A difference is the first's figure less the rival's. */
export interface Pairing {
  readonly group: string;
  readonly method: string;
  readonly rival: string;
  readonly gap: Estimate;
  readonly integral: Estimate;
  /** The p-value and the three counts are of the primal integral. */
  readonly pValue: number | null;
  readonly lower: number;
  readonly equal: number;
  readonly higher: number;
}

/** In each group, the method `against` or its best setting is set against the others; without it, the group's best. */
export function pairingsByGroup({ runs, summary }: Evaluation, against?: string): Pairing[] {
  const runsByGroup = byKey(runs, ({ group }) => group);
  return groupBy(summary, ({ group }) => group).flatMap((ranked) => {
    const { group, method } = methodOrBestSetting(ranked, against) ?? ranked[0];
    return pairingsOf(runsByGroup.get(group) ?? [], method).sort((a, b) => b.integral.mean - a.integral.mean);
  });
}

/** By the 95% interval of the difference in primal integral. */
export function verdictOf({ integral, lower, higher }: Pairing): 'better' | 'worse' | 'equal' | 'cannot tell' {
  if (lower + higher === 0) return 'equal';
  if ((integral.high ?? 0) < 0) return 'better';
  return (integral.low ?? 0) > 0 ? 'worse' : 'cannot tell';
}

/** Sets `method` against each of the others in one group's runs. */
export function pairingsOf(repeated: readonly RunScore[], method: string): Pairing[] {
  const scores = overSeeds(repeated);
  const own = new Map(scores.filter((score) => score.method === method).map((score) => [score.instance, score]));
  const differences = scores.flatMap(({ group, method: rival, instance, primal_gap, primal_integral }) => {
    const ours = own.get(instance);
    if (!ours || rival === method) return [];
    return { group, rival, gap: ours.primal_gap - primal_gap, integral: ours.primal_integral - primal_integral };
  });
  return rollup(differences, ['group', 'rival'], lists('gap', 'integral')).map(({ group, rival, gap, integral }) => ({
    group,
    method,
    rival,
    gap: estimateOf(gap, [-1, 1]),
    integral: estimateOf(integral),
    pValue: pValueOf(integral),
    lower: integral.filter((each) => each < 0).length,
    equal: integral.filter((each) => each === 0).length,
    higher: integral.filter((each) => each > 0).length,
  }));
}
