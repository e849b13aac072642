import { isPureBinary } from '../../problem/problem.js';
import { UnsupportedProblem } from '../../problem/unsupported.js';
import type { SearchContext, ThreadPlace } from './context.js';
import { kindOf } from './kinds.js';
import { isSelected, type SearchSettings } from './parameters.js';
import { STRATEGIES, type Schedule } from './registry.js';
import type { Strategy, StrategyDefinition } from './strategy.js';
import { THREADS, TURNS } from './tuning.js';

/** A strategy in one search, with the user's options and the problem's size taken into account. */
export interface Member extends Required<Schedule> {
  readonly name: string;
  readonly untilFeasible: Required<NonNullable<Schedule['untilFeasible']>>;
  readonly role: StrategyDefinition['role'];
  readonly startsAfresh: boolean;
  readonly isCooperative: boolean;
  readonly turnLength: number;
  /** What its first turn is expected to take beyond that on an ordinary problem. */
  readonly setUpSeconds: number;
  readonly create: () => Strategy | undefined;
}

/** It joins strategies of which none could find a first solution. */
const FALLBACK = 'first-solution';

/** The strategies that search this problem, in the order of their first turns. */
export function portfolioFor(context: SearchContext, settings: SearchSettings): Member[] {
  const members = Object.keys(STRATEGIES)
    .filter((name) => isSelected(name, settings))
    .flatMap((name) => memberOf(name, context, settings) ?? []);
  if (members.length === 0) {
    const usual = portfolioFor(context, {}).map(({ name }) => name);
    throw new UnsupportedProblem(
      `none of the chosen strategies applies to this problem. These do: ${usual.join(', ')}`,
    );
  }
  if (members.every(({ role }) => role === 'improve') && !settings.excluded?.includes(FALLBACK))
    members.push(memberOf(FALLBACK, context, settings) as Member);
  // The shortest opening goes first.
  return members.sort((a, b) => (a.opening || Number.MAX_VALUE) - (b.opening || Number.MAX_VALUE));
}

function memberOf(name: string, context: SearchContext, settings: SearchSettings): Member | undefined {
  const [definition, ...rules] = STRATEGIES[name];
  const { problem } = context;
  const rule = rules.find(({ on, when }) => (on?.includes(kindOf(problem)) ?? true) && (when?.(context) ?? true));
  if (!(rule || settings.chosen) || !definition.appliesTo(context)) return undefined;
  const schedule: Schedule = rule ?? { share: 1 };
  // A strategy that the user names starts at once.
  const { share, delay = settings.chosen && 0, ...given } = settings.options?.[name] ?? {};
  const defaults = Object.entries(definition.options ?? {}).map(([option, spec]) => [option, spec.default] as const);
  const factor = Math.max(1, definition.setUpCost?.(problem) ?? 1);
  const { delay: usualDelay = 0, untilFeasible } = schedule;
  return {
    name,
    share: share ?? schedule.share,
    delay: delay ?? factor * usualDelay,
    untilFeasible: {
      share: share ?? untilFeasible?.share ?? schedule.share,
      delay: delay ?? factor * (untilFeasible?.delay ?? TURNS.delayUntilFeasible * usualDelay),
    },
    opening: schedule.opening ?? 0,
    // On a binary problem the delays allow for that.
    setUpSeconds: isPureBinary(problem) ? 0 : (factor - 1) * TURNS.setUpSeconds,
    isSpeculative: schedule.isSpeculative ?? false,
    isCooperative: definition.isCooperative ?? false,
    role: definition.role,
    startsAfresh: definition.startsAfresh ?? false,
    turnLength: definition.turnLength ?? 1,
    create: () => definition.create(context, { ...Object.fromEntries(defaults), ...given }),
  };
}

/** The leading strategies are dealt out to the threads, so that each gets long turns on one and few on the others. */
export function favouredBy({ index, count }: ThreadPlace, members: readonly Member[]): Member[] {
  // A speculative strategy may end at once, which would leave its thread without a favourite. So all threads favour it.
  const isOfAll = (member: Member): boolean => member.isSpeculative || member.isCooperative;
  const certain = members.filter((member) => !isOfAll(member)).sort((a, b) => b.share - a.share);
  const leaders = certain.filter(({ share }) => share >= THREADS.leadingShare * certain[0].share);
  const hands = Math.min(count, leaders.length);
  const own = leaders.filter((_, rank) => rank % hands === index % hands);
  return members.map((member) =>
    own.includes(member) || isOfAll(member) ? { ...member, share: THREADS.favour * member.share } : member,
  );
}
