import type { Budget } from '../../../base/budget.js';
import { objectiveAt } from '../../../problem/evaluate.js';
import type { SearchContext, Turn } from '../context.js';
import { progressThrough, type Progress } from '../progress.js';
import type { StrategySpec } from '../scheduler.js';
import { SpinAnnealer } from './annealer.js';
import { eliminated } from './elimination.js';
import { pointOf, spinGraphOf, spinsOf, type Reduction, type Spins } from './graph.js';
import { COOLING, MERGING, REHEATING, SHARES } from './tuning.js';

/** For a problem without rows. Long coolings suit random graphs, and many short ones suit grids and uneven couplings. */
export function spinStrategies(context: SearchContext, budget: Budget): StrategySpec[] {
  if (!context.isSparse && context.problem.terms.first.length > SHARES.mostDenseProducts) return [];
  const shares = context.isSparse ? SHARES.sparse : SHARES.dense;
  let search: SpinSearch | undefined;
  const shared = (): SpinSearch => (search ??= new SpinSearch(context, budget));
  return [
    { create: () => ({ work: (slice) => shared().coolOften(slice) }), ...shares.shortCoolings },
    { create: () => ({ work: (slice) => shared().coolOnce(slice) }), ...shares.longCoolings },
    { create: () => ({ work: (slice) => shared().reheatBest(slice) }), ...shares.reheating, needsSolution: true },
  ];
}

class SpinSearch {
  private readonly core: Reduction;
  private readonly annealer: SpinAnnealer;
  /** By level, the results that wait to be merged. One of a level is made of a group of the level below. */
  private readonly waiting: Spins[][] = [];
  private sweeps: number = MERGING.sweeps[0];

  constructor(
    private readonly context: SearchContext,
    whole: Budget,
  ) {
    this.core = eliminated(spinGraphOf(context.problem));
    this.annealer = new SpinAnnealer(this.core.graph, context.random, whole);
  }

  coolOnce(slice: Budget): Turn {
    const { annealer, core } = this;
    annealer.iterations = 0;
    const progress = progressThrough(slice);
    const replicas = annealer.cool(core.graph, {
      sweeps: Infinity,
      progress: (iterations) => progress(iterations) / COOLING.shareOfTurn,
    });
    return this.report(this.reheatUntil(progress, annealer.merge(core.graph, replicas, this.sweeps)));
  }

  reheatBest(slice: Budget): Turn {
    const before = this.context.bestObjective;
    this.annealer.iterations = 0;
    const best = this.core.project(spinsOf(this.context.log.best?.x as Float64Array));
    const turn = this.report(this.reheatUntil(progressThrough(slice), best));
    // It starts from the best solution, so reaching that is no achievement.
    return turn.reached < before ? turn : { ...turn, reached: Infinity };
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

  coolOften(slice: Budget): Turn {
    const { annealer, core, waiting } = this;
    annealer.iterations = 0;
    do {
      let result = annealer.merge(core.graph, annealer.cool(core.graph, { sweeps: this.sweeps }), this.sweeps);
      for (let level = 0; ; level++) {
        waiting[level] ??= [];
        waiting[level].push(result);
        if (waiting[level].length < MERGING.groupSize) break;
        result = annealer.merge(core.graph, waiting[level].splice(0), this.sweeps);
      }
      this.sweeps = this.context.random.logUniform(MERGING.sweeps);
    } while (!slice.isSpent(annealer.iterations));
    return this.report(annealer.merge(core.graph, waiting.flat().slice(-MERGING.mostParents), this.sweeps));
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
