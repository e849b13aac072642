import { byKey, groupBy } from '../../base/group.js';
import { isWithSettings } from './attempts.js';
import type { Evaluation, RunScore } from './evaluation.js';
import { overSeeds, type InstanceScore } from './over-seeds.js';
import { estimateOf, pValueOf, type Estimate } from './student.js';

/** One method against another on the instances that both ran. A difference is the first's figure less the rival's. */
export interface Pairing {
  readonly group: string;
  readonly method: string;
  readonly rival: string;
  readonly gap: Estimate;
  readonly integral: Estimate;
  /** This and the counts are of the integral. */
  readonly pValue: number | null;
  readonly lower: number;
  readonly equal: number;
  readonly higher: number;
}

/** In each group, the method `against` or its best setting is set against the others; without it, the group's best. */
export function pairingsByGroup({ runs, summary }: Evaluation, against?: string): Pairing[] {
  const runsByGroup = byKey(runs, ({ group }) => group);
  return groupBy(summary, ({ group }) => group).flatMap((ranked) => {
    const own = ranked.filter(({ method }) => against !== undefined && isWithSettings(method, against));
    const { group, method } = own.find((row) => row.method === against) ?? own.at(0) ?? ranked[0];
    return pairingsOf(runsByGroup.get(group) ?? [], method).sort((a, b) => b.integral.mean - a.integral.mean);
  });
}

/** By the 95% interval of the difference in primal integral. */
export function verdictOf({
  integral: { low, high },
  lower,
  higher,
}: Pairing): 'better' | 'worse' | 'equal' | 'cannot tell' {
  if (lower + higher === 0) return 'equal';
  if (high !== null && high < 0) return 'better';
  return low !== null && low > 0 ? 'worse' : 'cannot tell';
}

/** Sets `method` against each of the others in one group's runs. */
export function pairingsOf(repeated: readonly RunScore[], method: string): Pairing[] {
  const runs = overSeeds(repeated);
  const own = byKey(
    runs.filter((run) => run.method === method),
    ({ instance }) => instance,
  );
  const others = runs.filter((run) => run.method !== method && own.has(run.instance));
  return groupBy(others, (run) => run.method).map((theirs) => {
    const differences = (figure: 'primal_gap' | 'primal_integral'): number[] =>
      theirs.map((run) => (own.get(run.instance) as InstanceScore[])[0][figure] - run[figure]);
    const integrals = differences('primal_integral');
    const count = (sign: number): number => integrals.filter((each) => Math.sign(each) === sign).length;
    return {
      group: theirs[0].group,
      method,
      rival: theirs[0].method,
      gap: estimateOf(differences('primal_gap'), [-1, 1]),
      integral: estimateOf(integrals),
      pValue: pValueOf(integrals),
      lower: count(-1),
      equal: count(0),
      higher: count(1),
    };
  });
}
