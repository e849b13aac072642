import { isPureBinary, variableCount } from '../../problem/problem.js';
import { subsetSumRowOf } from '../exact/subset-sums.js';
import { assignmentAnnealing } from './assignments/annealing.js';
import { assignmentTabu } from './assignments/tabu.js';
import { annealing } from './binary/annealing.js';
import { relocation } from './binary/relocation.js';
import { rowBlocks } from './binary/row-blocks.js';
import { tabu } from './binary/tabu.js';
import { vectorTabu } from './binary/vector-tabu.js';
import type { SearchContext } from './context.js';
import { enumeration } from './enumeration.js';
import { firstSolution } from './first-solution.js';
import type { ProblemKind } from './kinds.js';
import { branchAndBound } from './mixed/branch-and-bound.js';
import { hasGuide, mixedContextOf } from './mixed/context.js';
import { diving } from './mixed/diving.js';
import { batchDiving } from './mixed/batch-diving.js';
import { relaxation } from './mixed/relaxation.js';
import { reweighting } from './mixed/reweighting.js';
import { mixedTabu } from './mixed/tabu.js';
import { MIXED_TABU } from './mixed/tuning.js';
import { modelDive } from './model/dive.js';
import { modelWindows } from './model/windows.js';
import { orderAnnealing } from './orders/annealing.js';
import { costOfRelaxing } from './set-up-costs.js';
import { spinAnnealing, spinMerging } from './spins/strategies.js';
import type { StrategyDefinition } from './strategy.js';
import { SIZES } from './tuning.js';
import { windowSearch } from './windows/iterated.js';
import { milpWindows } from './windows/milp.js';
import { windowSweep } from './windows/sweep.js';

/** A strategy's part in one search. Times are in seconds, or in their equivalent under an iteration budget. */
export interface Schedule {
  /** Its share of the time, relative to the others', before the bandit has weighed their results. */
  readonly share: number;
  /** How long the search runs before it starts. */
  readonly delay?: number;
  /** What holds instead while there is no solution. Unless given, the delay is then much shorter. */
  readonly untilFeasible?: { readonly share?: number; readonly delay?: number };
  /** Until the search has run this long, it keeps the turn through its first attempt, at no cost to its share. */
  readonly opening?: number;
  /** Whether it rests on a structure that may prove absent, and then ends at once. */
  readonly isSpeculative?: boolean;
}

/** A schedule for some kinds of problem, or for all. */
interface Rule extends Schedule {
  readonly on?: readonly ProblemKind[];
  readonly when?: (context: SearchContext) => boolean;
}

/** By default a strategy runs on the schedule of its first rule that fits, and not at all if none does. */
type Entry = readonly [definition: StrategyDefinition, ...rules: Rule[]];

const isSparse = (context: SearchContext): boolean => context.isSparse;
/** With more products, a dense problem would get too few sweeps of its spins for the memory that they take. */
const isSmall = ({ problem }: SearchContext): boolean => problem.terms.first.length <= SIZES.maxDenseSpinProducts;
const hasSubsetSum = ({ problem }: SearchContext): boolean => subsetSumRowOf(problem) !== undefined;
const hasAtMost = (count: number) => (context: SearchContext) => context.binaries.length <= count;
const suitsProof = (context: SearchContext): boolean =>
  context.isSparse || context.binaries.length <= SIZES.maxProvable;
/** Overlapping equations leave a flip few feasible neighbours, and few products leave the linearisation tight. */
const suitsRelaxation = ({ isSparse, problem: { rows } }: SearchContext): boolean =>
  isSparse && rows.lower.some((side, row) => side === rows.upper[row]);
const isPastEnumeration = ({ binaries }: SearchContext): boolean => binaries.length > SIZES.maxEnumeratedAtOnce;
const isSlowToRelax = ({ problem }: SearchContext): boolean => costOfRelaxing(problem) > 1;
/** Each binary then comes with so much of the problem that no window is small. */
const hasHeavyBinaries = (context: SearchContext): boolean =>
  isPastEnumeration(context) &&
  variableCount(context.problem) > SIZES.variablesPerHeavyBinary * context.binaries.length;
/** A model's dive has then done what the long openings are for. */
const hasDived = ({ guesser, log }: SearchContext): boolean => guesser?.isDiving === true && log.best !== undefined;
/** Where a move can weigh every flip, one descent is quicker than a dive. */
const suitsDescent = (context: SearchContext): boolean =>
  !hasDived(context) &&
  context.binaries.length <= MIXED_TABU.maxFlipsEstimated &&
  !mixedContextOf(context).majorant &&
  hasGuide(context);

// The strategy that is made for a kind has the largest share, and others keep a small one in case it stalls. What is slow
// to set up is delayed. Of strategies that are equally due, the first here has the turn.
export const STRATEGIES: Readonly<Record<string, Entry>> = {
  enumeration: [
    enumeration,
    { when: hasSubsetSum, share: 0.1, delay: 0.2, untilFeasible: { share: 4, delay: 0 }, opening: 0.3 },
    {
      when: ({ problem, binaries }) => isPureBinary(problem) && binaries.length <= SIZES.maxEnumeratedInSeconds,
      share: 0.1,
      delay: 0.2,
      untilFeasible: { share: 1, delay: 0.08 },
    },
  ],
  'vector-tabu': [
    vectorTabu,
    { on: ['unconstrained'], when: isSparse, share: 0.05 },
    { on: ['unconstrained', 'knapsack'], share: 1 },
    { on: ['conflicts'], share: 2 },
  ],
  relocation: [relocation, { on: ['conflicts'], share: 4 }],
  'spin-merging': [spinMerging, { when: isSparse, share: 0.4 }, { when: isSmall, share: 0.3, delay: 0.2 }],
  'spin-annealing': [
    spinAnnealing,
    { when: isSparse, share: 1, delay: 0.06 },
    { when: isSmall, share: 0.2, delay: 0.5 },
  ],
  'order-annealing': [orderAnnealing, { on: ['ordering'], share: 1 }],
  tabu: [
    tabu,
    { on: ['assignment'], share: 0.1, delay: 1, untilFeasible: { share: 2, delay: 0.04 } },
    { on: ['knapsack'], share: 0.05, delay: 1 },
    { on: ['conflicts'], share: 0.5, delay: 0.3 },
    { on: ['general'], share: 0.5 },
  ],
  annealing: [
    annealing,
    { on: ['assignment'], share: 0.2, delay: 1 },
    // A sparse flip costs annealing next to nothing, while the vectorised search still scans every variable.
    { on: ['knapsack'], when: isSparse, share: 1 },
    { on: ['knapsack'], share: 0.1, delay: 0.5 },
    { on: ['conflicts'], share: 1, delay: 0.3 },
    { on: ['general'], share: 1 },
  ],
  'assignment-annealing': [
    assignmentAnnealing,
    { on: ['unconstrained'], share: 6, delay: 0.16, isSpeculative: true },
    { on: ['assignment'], share: 2 },
    { on: ['knapsack', 'general'], share: 0.7, delay: 0.06 },
  ],
  'assignment-tabu': [
    assignmentTabu,
    { on: ['unconstrained'], share: 3, delay: 0.16, isSpeculative: true },
    { on: ['assignment'], share: 1 },
    { on: ['knapsack', 'general'], share: 0.3, delay: 0.06 },
  ],
  'row-blocks': [rowBlocks, { on: ['knapsack', 'general'], share: 2, delay: 0.04 }],
  'model-windows': [
    modelWindows,
    { on: ['mixed'], when: (context) => !hasHeavyBinaries(context), share: 0.7, opening: 0.05 },
  ],
  relaxation: [
    relaxation,
    { on: ['mixed'], when: isPastEnumeration, share: 0.05, untilFeasible: { share: 4 }, opening: 0.1 },
    // Elsewhere it is mostly for its bound.
    { share: 0.05, delay: 0.3, untilFeasible: { delay: 0.3 } },
  ],
  reweighting: [reweighting, { on: ['mixed'], when: isPastEnumeration, share: 0.15, opening: 0.2 }],
  'batch-diving': [batchDiving, { on: ['mixed'], when: isPastEnumeration, share: 0.3, untilFeasible: { share: 2 } }],
  'window-sweep': [
    windowSweep,
    { on: ['mixed'], when: hasHeavyBinaries, share: 0.1, delay: 2 },
    { on: ['mixed'], when: isSlowToRelax, share: 1 },
    { on: ['mixed'], when: isPastEnumeration, share: 0.3 },
  ],
  diving: [
    diving,
    { on: ['mixed'], when: hasDived, share: 0.08 },
    { on: ['mixed'], share: 0.08, untilFeasible: { share: 4 }, opening: 2 },
    { on: ['general'], when: suitsRelaxation, share: 3, delay: 0.5, untilFeasible: { delay: 0.5 } },
  ],
  'branch-and-bound': [
    branchAndBound,
    { on: ['mixed'], when: hasAtMost(SIZES.maxEnumeratedAtOnce), share: 3 },
    { on: ['mixed'], share: 0.05, delay: 0.5 },
  ],
  'mixed-tabu': [
    mixedTabu,
    { on: ['mixed'], when: suitsDescent, share: 0.5, untilFeasible: { share: 0.1 }, opening: 1.2 },
    { on: ['mixed'], share: 0.3, untilFeasible: { share: 0.1 } },
  ],
  'window-search': [
    windowSearch,
    { on: ['mixed'], when: (context) => hasHeavyBinaries(context) && isSlowToRelax(context), share: 0.2 },
    { on: ['mixed'], share: 1 },
    { on: ['general'], when: suitsRelaxation, share: 0.7, delay: 0.5 },
  ],
  'milp-windows': [
    milpWindows,
    { on: ['mixed'], when: hasGuide, share: 0.15, delay: 12 },
    { on: ['mixed'], share: 0.1, delay: 0.5 },
    { on: ['general'], share: 0.1, delay: 2 },
    // Elsewhere it seldom improves anything, but it may prove the optimum of a problem that is small or nearly linear.
    { on: ['assignment', 'ordering', 'knapsack', 'conflicts'], when: suitsProof, share: 0.03, delay: 2 },
  ],
  'model-dive': [modelDive, { on: ['mixed'], share: 0.15 }, { share: 0.05 }],
  'first-solution': [
    firstSolution,
    { on: ['mixed'], share: 2, untilFeasible: { delay: 0.4 } },
    { share: 0.2, untilFeasible: { delay: 0.4 } },
  ],
};
