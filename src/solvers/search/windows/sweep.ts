import type { Budget } from '../../../base/budget.js';
import type { Proof, Solution } from '../../../problem/incumbents.js';
import { isPureBinary, variableCount, type Problem } from '../../../problem/problem.js';
import { valuesAt } from '../../../problem/restrict.js';
import { withUnitsOf } from '../../../problem/units.js';
import { Lns, type WindowResult } from '../../lns.js';
import { completed } from '../../rounding/completion.js';
import type { SearchContext } from '../context.js';
import { iterationsOf, mixedContextOf, workOf, type MixedContext } from '../mixed/context.js';
import type { Move } from '../peers.js';
import { defineStrategy, type Strategy, type Turn, type ValuesOf } from '../strategy.js';
import { MovingPoint } from './cut-out.js';
import { improvePart, type PartResult } from './part.js';
import { Regions } from './regions.js';
import { SWEEP } from './tuning.js';

export const SWEEP_OPTIONS = {
  size: { meaning: 'The binaries of its first window', default: 10, minimum: 2, maximum: 1e6, type: 'integer' },
} as const;

/** Sweeps a large problem with small windows. Each is a problem of its own, so its cost does not grow with the whole. */
export const windowSweep = defineStrategy({
  appliesTo: ({ problem }) => !isPureBinary(problem),
  role: 'improve',
  isCooperative: true,
  options: SWEEP_OPTIONS,
  create: (context, values) => new WindowSweep(mixedContextOf(context), values, stretchesOf(context)),
});

/** The binaries that one sweep grows its windows from, the last first, and the work of choosing them. */
export interface Seeding {
  readonly seeds: number[];
  readonly work: number;
}

/** Threads take the stretches of the problem in turn, each another one. */
function stretchesOf({ random, binaries, peers, thread }: SearchContext): () => Seeding {
  const { index, count } = peers ? thread : { index: 0, count: 1 };
  let sweeps = 0;
  return () => {
    const stretch = (index + sweeps++) % count;
    const [from, to] = [stretch, stretch + 1].map((end) => Math.floor((end * binaries.length) / count));
    return { seeds: random.shuffled(binaries.slice(from, to)), work: 0 };
  };
}

export class WindowSweep implements Strategy {
  private readonly point: MovingPoint;
  private readonly lns: Lns<WindowResult>;
  /** The binaries that this sweep has yet to seed a window with, unless one has held them meanwhile. */
  private seeds: number[] = [];
  private readonly isSwept: Uint8Array;
  private centre: Solution | undefined;
  /** The moves of this turn and the last, of all threads. A new incumbent from elsewhere may lack them. */
  private moves: Move[] = [];
  private done = 0;
  private gained = 0;
  /** When the continuous variables may next be solved for all at once. */
  private nextCompletion = 0;

  constructor(
    private readonly mixed: MixedContext,
    values: ValuesOf<typeof SWEEP_OPTIONS>,
    private readonly seedingAt: (x: Float64Array) => Seeding,
  ) {
    const { search } = mixed;
    this.point = new MovingPoint(search.problem, search.columns, search.neighbours);
    this.isSwept = new Uint8Array(variableCount(search.problem));
    const regions = new Regions(search, this.point);
    this.lns = new Lns(search.binaries, {
      choosers: SWEEP.shapes.map((shape) => (size: number) => regions.grow(this.nextSeed(), size, shape)),
      sizing: { ...SWEEP.sizing, first: values.size, most: search.binaries.length - 1 },
      efforts: SWEEP.efforts,
      bandit: SWEEP.bandit,
      subsolver: (window, effort) => this.solve(window, effort),
    });
  }

  async work(slice: Budget): Promise<Turn> {
    const { mixed, point, done } = this;
    const { log, peers } = mixed.search;
    const recent = this.moves.splice(0);
    this.gained = 0;
    if (log.best !== this.centre) {
      point.moveTo((log.best as Solution).x);
      if (peers) for (const move of recent) if (slice.remaining() > 0) this.replay(move);
    }
    do {
      for (const move of peers?.takeMoves() ?? []) if (slice.remaining() > 0) this.replay(move);
      await this.lns.step(0);
    } while (slice.remaining() > 0 && this.done - done < workOf(slice));
    const proof = this.gained > 0 ? await this.offerPoint() : undefined;
    return { iterations: iterationsOf(this.done - done), proof };
  }

  /** Now and then it solves for all continuous variables at once, as windows move only those near their binaries. */
  private async offerPoint(): Promise<Proof> {
    const { mixed, point } = this;
    const { log, problem } = mixed.search;
    const isTaken = log.offer(point.x);
    this.centre = log.best;
    if (isTaken && this.done < this.nextCompletion) return undefined;
    const effort = mixed.effortOfOneSolve();
    const x = await completed(mixed.majorant?.at(point.x) ?? problem, point.x, effort);
    this.done += effort.work;
    this.nextCompletion = this.done + SWEEP.workPerCompletion * effort.work;
    this.centre = undefined;
    return x || isTaken ? mixed.offer(x ?? point.x) : undefined;
  }

  private solve(window: readonly number[], effort: number): WindowResult {
    const { x, isSolved, gain, work } = this.improve(this.point.cutOut(window), window, effort);
    const { problem, peers } = this.mixed.search;
    const flips = x
      ? window.flatMap((variable, k) =>
          problem.isBinary[variable] && x[k] !== this.point.x[variable] ? [2 * variable + x[k]] : [],
        )
      : [];
    if (x) this.point.set(window, x);
    if (peers && flips.length > 0) {
      peers.send({ window, flips });
      this.moves.push({ window, flips });
    }
    return { isSolved, objective: -gain, work: work / SWEEP.unitWork };
  }

  /** Makes the flips of a move, if they gain here too. Its continuous values are solved for again, as they may differ here. */
  private replay(move: Move): void {
    const { point } = this;
    const { window, flips } = move;
    if (flips.every((flip) => point.x[flip >> 1] === (flip & 1))) return;
    const part = point.cutOut(window);
    const values = valuesAt(point.x, window);
    for (const flip of flips) values[window.indexOf(flip >> 1)] = flip & 1;
    const fixed = (bounds: Float64Array): Float64Array =>
      bounds.map((bound, k) => (part.isBinary[k] ? values[k] : bound));
    const { x } = this.improve(
      withUnitsOf(part, { ...part, lower: fixed(part.lower), upper: fixed(part.upper) }),
      window,
      SWEEP.effortOfReplay,
    );
    if (!x) return;
    point.set(window, x);
    this.moves.push(move);
  }

  private improve(part: Problem, window: readonly number[], effort: number): PartResult {
    const { point } = this;
    const { random, budget } = this.mixed.search;
    const result = improvePart(part, valuesAt(point.x, window), random, budget, effort * SWEEP.unitWork);
    for (const variable of window) this.isSwept[variable] = 1;
    this.done += result.work;
    this.gained += result.gain;
    return result;
  }

  private nextSeed(): number {
    for (let seed = this.seeds.pop(); seed !== undefined; seed = this.seeds.pop()) if (!this.isSwept[seed]) return seed;
    const { seeds, work } = this.seedingAt(this.point.x);
    this.seeds = seeds;
    this.done += work;
    this.isSwept.fill(0);
    return this.nextSeed();
  }
}
