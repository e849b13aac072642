import type { Budget } from '../../../base/budget.js';
import type { SearchContext } from '../context.js';
import { defineStrategy, factorOn, FINISHED, type Strategy, type Turn, type ValuesOf } from '../strategy.js';
import { TABU, WALK } from './tuning.js';
import { mayHaveAssignment, walkOf, type AssignmentWalk } from './walk.js';

const options = { tenure: factorOn('the tenures'), patience: factorOn('the moves without progress that end a round') };

/** Tabu search that moves or exchanges items. A round starts from the elite pool, or from a part of the incumbent. */
export const assignmentTabu = defineStrategy({
  appliesTo: mayHaveAssignment,
  options,
  create(context, values) {
    const walk = walkOf(context);
    return walk && walk.scanSize <= TABU.maxProposals ? new AssignmentTabu(context, walk, values) : undefined;
  },
});

class AssignmentTabu implements Strategy {
  constructor(
    private readonly context: SearchContext,
    private readonly walk: AssignmentWalk,
    private readonly values: ValuesOf<typeof options>,
  ) {}

  work(slice: Budget): Turn {
    const { walk } = this;
    const { random } = this.context;
    const burst = Math.ceil(TABU.proposalsPerBurst / walk.scanSize);
    let iterations = 0;
    let reached = Infinity;
    do {
      if (!walk.startRound(this.nextStart(), TABU)) return FINISHED;
      const tenure = this.values.tenure * Math.min(walk.items, TABU.maxItemsInTenure) * random.logUniform(TABU.tenure);
      const patience = this.values.patience * walk.items * random.logUniform(TABU.patience);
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
    if (!log.best || random.next() >= TABU.incumbentChance) return context.nextStart();
    const dropped = random.logUniform(TABU.droppedShare);
    return log.best.x.map((value) => (value === 1 && random.next() >= dropped ? 1 : 0));
  }
}
