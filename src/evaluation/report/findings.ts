import { counted } from '../../base/counted.js';
import { few } from '../../base/few.js';
import { byKey, groupBy } from '../../base/group.js';
import { meanOf } from '../../base/mean.js';
import { methodOrBestSetting } from '../metrics/attempts.js';
import type { Evaluation, SummaryRow } from '../metrics/evaluation.js';
import { pairingsByGroup, verdictOf, type Pairing } from '../metrics/paired.js';
import { standingsOf, usesModel } from '../metrics/standings.js';
import { formatGap } from './charts/gap-scale.js';

const MAX_NAMES = 3;

/** Which method did best. */
export function leaderFinding({ summary, runs }: Evaluation): string {
  if (runs.every(({ objective }) => objective === null)) return 'No method found a solution.';
  const groups = groupBy(summary, ({ group }) => group);
  const leading = leadersOf(summary);
  const [{ method, group, instances }] = leading;
  const ending = `ends at ${meanGapOf(summary.filter((row) => row.method === method))}`;
  const where = groups.length === 1 ? `On ${counted(instances, 'instance')} of ${group}, ` : '';
  if (summary.every((row) => row.method === method)) return `${where}${method} ran alone, and ${ending}.`;
  const share = leading.length === groups.length ? 'all' : `${leading.length} of`;
  const scope = groups.length === 1 ? '' : ` in ${share} ${groups.length} groups`;
  return `${where}${method} has the lowest mean primal integral${scope}, and ${ending}.`;
}

/** Which differences are significant: those of the method `against`, or else of the best learned method, or of the best. */
export function significanceFinding(evaluation: Evaluation, against?: string): string {
  const { summary } = evaluation;
  const standings = standingsOf(summary);
  const bestLearned = against === undefined ? standings.find(({ method }) => usesModel(evaluation, method)) : undefined;
  const { method, rows } = methodOrBestSetting(standings, against) ?? bestLearned ?? standings[0];
  const all = pairingsByGroup(evaluation, method).filter((pairing) => pairing.method === method);
  const pairings = all.filter(({ pValue }) => pValue !== null);
  if (all.length === 0) return 'No second method ran on the same instances.';
  if (pairings.length === 0) return 'One instance is too few to tell whether any difference is significant.';
  const claim = rows.length === 1 ? byRival(pairings) : byCount(pairings);
  const isLeader = method === leadersOf(summary)[0].method;
  return isLeader ? claim[0].toUpperCase() + claim.slice(1) : `${method} ends at ${meanGapOf(rows)}; ${claim}`;
}

export function feasibilityFinding({ runs }: Evaluation): string {
  const failed = runs.filter(({ objective }) => objective === null);
  if (failed.length === 0) return runs.length === 1 ? 'The run found a solution.' : 'Every run found a solution.';
  const methods = few([...new Set(failed.map(({ method }) => method))], MAX_NAMES);
  return `${failed.length} of ${counted(runs.length, 'run')} found no solution, which counts as a gap of 100% (${methods}).`;
}

/** The rows of the method that comes first in the most groups, in those groups. */
function leadersOf(summary: readonly SummaryRow[]): SummaryRow[] {
  const firsts = groupBy(summary, ({ group }) => group).map(([first]) => first);
  return groupBy(firsts, ({ method }) => method).sort((a, b) => b.length - a.length)[0];
}

function meanGapOf(rows: readonly SummaryRow[]): string {
  return `a mean gap of ${formatGap(meanOf(rows.map((row) => row.primal_gap)))}`;
}

function byRival(pairings: readonly Pairing[]): string {
  const relations = {
    better: 'significantly lower than',
    worse: 'significantly higher than',
    equal: 'equal to',
    'cannot tell': 'not significantly different from',
  };
  const byVerdict = byKey(pairings, verdictOf);
  const clauses = Object.entries(relations).flatMap(([verdict, relation]) => {
    // The closest rivals are named first.
    const own = byVerdict.get(verdict as keyof typeof relations) ?? [];
    const rivals = own.toSorted((a, b) => Math.abs(a.integral.mean) - Math.abs(b.integral.mean));
    return own.length > 0 ? `${relation} that of ${namesOf(rivals)}` : [];
  });
  const last = clauses.pop();
  return `its primal integral is ${[...clauses, clauses.length > 0 ? `and ${last}` : last].join(', ')}.`;
}

function byCount(pairings: readonly Pairing[]): string {
  const [better, worse] = ['better', 'worse'].map((verdict) => pairings.filter((each) => verdictOf(each) === verdict));
  const losses = worse.length > 0 ? `${worse.length} (against ${namesOf(worse)})` : 'none';
  return `in ${counted(pairings.length, 'paired comparison')}, its primal integral is significantly lower in ${better.length} and higher in ${losses}.`;
}

function namesOf(pairings: readonly Pairing[]): string {
  const names = [...new Set(pairings.map(({ rival }) => rival))];
  return names.length > MAX_NAMES + 1 ? few(names, MAX_NAMES) : new Intl.ListFormat('en-GB').format(names);
}
