import type { Budget } from '../../../base/budget.js';
import { remembered } from '../../../base/remembered.js';
import { objectiveAt } from '../../../problem/evaluate.js';
import { isPureBinary, rowCount } from '../../../problem/problem.js';
import type { SearchContext } from '../context.js';
import { progressThrough, type Progress } from '../progress.js';
import { defineStrategy, factorOn, type Turn } from '../strategy.js';
import { SpinAnnealer } from './annealer.js';
import { eliminated } from './elimination.js';
import { pointOf, spinGraphOf, spinsOf, type Reduction, type Spins } from './graph.js';
import { COOLING, MERGING, REHEATING } from './tuning.js';

const appliesTo = ({ problem }: SearchContext): boolean => isPureBinary(problem) && rowCount(problem) === 0;
const spinSearchOf = remembered((context: SearchContext) => new SpinSearch(context));

/** Many short coolings, whose results are merged level by level. That suits grids and uneven couplings. */
export const spinMerging = defineStrategy({
  appliesTo,
  options: { sweeps: factorOn('the length of a cooling') },
  create: (context, { sweeps }) => ({ work: (slice) => spinSearchOf(context).coolOften(slice, sweeps) }),
});

/** One long cooling in each turn, whose result is then reheated. That suits random graphs. */
export const spinAnnealing = defineStrategy({
  appliesTo,
  turnLength: 4,
  options: { temperature: factorOn('the first temperature of a cooling') },
  create: (context, { temperature }) => ({ work: (slice) => spinSearchOf(context).coolOnce(slice, temperature) }),
});

class SpinSearch {
  private readonly core: Reduction;
  private readonly annealer: SpinAnnealer;
  /** The results that wait to be merged, by level. A full group is merged into one result of the next level. */
  private readonly waiting: Spins[][] = [];
  private sweeps: number = MERGING.sweeps[0];

  constructor(private readonly context: SearchContext) {
    this.core = eliminated(spinGraphOf(context.problem));
    this.annealer = new SpinAnnealer(this.core.graph, context.random, context.budget);
  }

  coolOnce(slice: Budget, temperatureFactor: number): Turn {
    const { annealer, core } = this;
    annealer.iterations = 0;
    const progress = progressThrough(slice);
    const replicas = annealer.cool(core.graph, {
      sweeps: Infinity,
      temperature: temperatureFactor * COOLING.hot.temperature,
      progress: (iterations) => progress(iterations) / COOLING.shareOfTurn,
    });
    return this.report(this.reheatUntil(progress, annealer.merge(core.graph, replicas, this.sweeps)));
  }

  private reheatUntil(progress: Progress, start: Spins): Spins {
    const { annealer, core } = this;
    let spins = start;
    do {
      const { iterations } = annealer;
      const before = progress(iterations);
      if (before >= 1) break;
      spins = annealer.reheat(core.graph, spins, (more) => (progress(iterations + more) - before) / (1 - before));
    } while (progress(annealer.iterations) < REHEATING.lastStart);
    return spins;
  }

  coolOften(slice: Budget, sweepsFactor: number): Turn {
    const { annealer, core, waiting } = this;
    annealer.iterations = 0;
    do {
      let result = annealer.merge(
        core.graph,
        annealer.cool(core.graph, { sweeps: sweepsFactor * this.sweeps }),
        this.sweeps,
      );
      for (let level = 0; ; level++) {
        waiting[level] ??= [];
        waiting[level].push(result);
        if (waiting[level].length < MERGING.groupSize) break;
        result = annealer.merge(core.graph, waiting[level].splice(0), this.sweeps);
      }
      this.sweeps = this.context.random.logUniform(MERGING.sweeps);
    } while (!slice.isSpent(annealer.iterations));
    return this.report(annealer.merge(core.graph, waiting.flat().slice(-MERGING.maxParents), this.sweeps));
  }

  /** Keeps a strategy's own result, and offers what that gives when merged with the best solution. */
  private report(result: Spins): Turn {
    const { context, annealer, core } = this;
    context.exchangeWithPeers();
    const best = context.log.best?.x;
    const x = pointOf(core.lift(result));
    const reached = objectiveAt(context.problem, x);
    context.log.offer(x);
    if (best) {
      const merged = annealer.merge(core.graph, [result, core.project(spinsOf(best))], this.sweeps);
      context.log.offer(pointOf(core.lift(merged)));
    }
    context.addToPool({ x, objective: reached });
    return { iterations: Math.ceil(annealer.iterations), reached };
  }
}
