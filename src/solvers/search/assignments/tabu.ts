import type { Budget } from '../../../base/budget.js';
import type { SearchContext, Strategy, Turn } from '../context.js';
import { TABU, WALK } from './tuning.js';
import type { AssignmentWalk } from './walk.js';

/** Rounds of tabu search, each with settings of its own, from a child of the pool or from a part of the best solution. */
export class AssignmentTabu implements Strategy {
  constructor(
    private readonly context: SearchContext,
    private readonly walk: AssignmentWalk,
  ) {}

  work(slice: Budget): Turn {
    const { walk } = this;
    const { random } = this.context;
    if (walk.scanSize > TABU.mostProposals) return { iterations: 1, reached: Infinity, isFinished: true };
    const burst = Math.ceil(TABU.proposalsPerBurst / walk.scanSize);
    let iterations = 0;
    let reached = Infinity;
    do {
      if (!walk.startRound(this.nextStart(), TABU)) return { iterations: 1, reached, isFinished: true };
      const tenure = Math.min(walk.items, TABU.mostItemsInTenure) * random.logUniform(TABU.tenure);
      const patience = walk.items * random.logUniform(TABU.patience);
      for (let made = burst; made === burst && !slice.isSpent(iterations);) {
        made = walk.kernel.move(burst, patience, tenure);
        iterations += Math.ceil((made * walk.scanSize + 1) / WALK.proposalsPerIteration);
      }
      reached = Math.min(reached, walk.endRound());
    } while (!slice.isSpent(iterations));
    return { iterations, reached };
  }

  private nextStart(): Float64Array {
    const { context } = this;
    const { random, log } = context;
    if (!log.best || random.next() >= TABU.chanceOfBest) return context.nextStart();
    const dropped = random.logUniform(TABU.droppedShare);
    return log.best.x.map((value) => (value === 1 && random.next() >= dropped ? 1 : 0));
  }
}
