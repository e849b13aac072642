import type { Budget } from '../../../base/budget.js';
import type { Random } from '../../../base/random.js';
import { SpinKernel } from '../../../kernels/spin-kernel.js';
import type { Progress } from '../progress.js';
import { SIZES } from '../tuning.js';
import { contracted } from './blocks.js';
import { eliminated } from './elimination.js';
import { chained, energyOf, sizeOf, type SpinGraph, type Spins } from './graph.js';
import { COOLING, MERGING, REHEATING } from './tuning.js';

export interface Cooling {
  readonly sweeps: number;
  /** The temperature follows this or the sweeps, whichever is further on. */
  readonly progress?: Progress;
  /** Where all replicas start, and how hot. Otherwise they start at random, where the graph is about to freeze. */
  readonly from?: Spins;
  readonly temperature?: number;
}

/** Anneals a graph, and merges its points by annealing the smaller graphs of their blocks. */
export class SpinAnnealer {
  /** The work so far, in the iterations of a budget. */
  iterations = 0;
  private readonly kernel: SpinKernel;

  /** Once `whole` is spent, every cooling ends at once. */
  constructor(
    largest: SpinGraph,
    private readonly random: Random,
    private readonly whole: Budget,
  ) {
    this.kernel = new SpinKernel(largest, random);
  }

  /** Gives the replicas after a cooling. */
  cool(
    graph: SpinGraph,
    { sweeps, progress = () => 0, from, temperature = COOLING.hot.temperature }: Cooling,
  ): Spins[] {
    const { kernel } = this;
    const strengths = strengthsOf(graph);
    const at = (quantile: number): number => strengths[Math.floor(quantile * strengths.length)] || 1;
    const hot = temperature * at(COOLING.hot.quantile);
    const cold = COOLING.cold.temperature * at(COOLING.cold.quantile);
    const couplings = graph.index.length + graph.start.length;
    const step = Math.ceil(Math.min(COOLING.couplingsPerStep / couplings, sweeps / COOLING.minSteps));
    const iterationsOf = (count: number): number => (count * couplings) / COOLING.couplingsPerIteration;
    kernel.load(graph, from);
    let made = 0;
    for (
      let done = 0;
      done < 1 && !this.whole.isSpent();
      done = Math.max(made / sweeps, progress(iterationsOf(made)))
    ) {
      kernel.sweep(step, hot * (cold / hot) ** done);
      made += step;
    }
    kernel.sweep(COOLING.quench.sweeps, cold * COOLING.quench.cooling, COOLING.quench.cooling);
    this.iterations += iterationsOf(made + COOLING.setUp.sweeps) + COOLING.setUp.iterations;
    return kernel.replicas();
  }

  /** Reheats copies of the point just enough to flip clusters of it, and merges them with it. The result is no worse. */
  reheat(graph: SpinGraph, from: Spins, progress: Progress): Spins {
    const sweeps = this.random.logUniform(REHEATING.sweeps);
    const replicas = this.cool(graph, {
      sweeps,
      progress,
      from,
      temperature: this.random.logUniform(REHEATING.temperature),
    });
    // Of equal points the first is kept, so the walk drifts along a plateau.
    return this.merge(graph, [...replicas, from], MERGING.sweeps[0]);
  }

  /** A point that is no worse than the best of the parents. */
  merge(graph: SpinGraph, parents: readonly Spins[], sweeps: number): Spins {
    return this.mergeRanked(graph, ranked(graph, parents), sweeps);
  }

  private mergeRanked(graph: SpinGraph, parents: readonly Spins[], sweeps: number): Spins {
    if (parents.length === 1 || this.whole.isSpent()) return parents[0];
    const isDense = graph.index.length >= SIZES.sparseBelow * sizeOf(graph);
    const blocks = contracted(graph, parents, isDense ? this.random.logUniform(MERGING.minCouplingShare) : 0);
    const { graph: core, lift, project } = chained(blocks, eliminated(blocks.graph));
    if (sizeOf(core) === 0) return lift(new Int8Array());
    const count = sizeOf(core) < MERGING.shrinkage * sizeOf(graph) ? parents.length : parents.length - 1;
    const replicas = ranked(core, this.cool(core, { sweeps })).slice(0, Math.max(1, count - 1));
    const next = ranked(core, [project(parents[0]), ...replicas]).slice(0, count);
    return lift(this.mergeRanked(core, next, sweeps));
  }
}

function ranked(graph: SpinGraph, points: readonly Spins[]): Spins[] {
  return points
    .map((spins) => ({ spins, energy: energyOf(graph, spins) }))
    .sort((a, b) => a.energy - b.energy)
    .map(({ spins }) => spins);
}

/** The norm of each spin's couplings, sorted. */
function strengthsOf(graph: SpinGraph): Float64Array {
  const { start, value } = graph;
  const squares = new Float64Array(sizeOf(graph));
  for (let spin = 0; spin < squares.length; spin++)
    for (let entry = start[spin]; entry < start[spin + 1]; entry++) squares[spin] += value[entry] ** 2;
  return squares.map(Math.sqrt).sort();
}
