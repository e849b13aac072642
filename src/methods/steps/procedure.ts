import type { Budget } from '../../base/budget.js';
import { Random } from '../../base/random.js';
import { objectiveAt } from '../../problem/evaluate.js';
import type { IncumbentLog, Outcome, Solution, Verdict } from '../../problem/incumbents.js';
import { binariesOf, type Problem } from '../../problem/problem.js';
import { restrict, unrestricted, type Restriction } from '../../problem/restrict.js';
import { Lns } from '../../solvers/lns.js';
import type { SolveRequest } from '../../solvers/solver.js';
import { logFor } from '../common/log.js';
import { rankByConfidence, type Ranking } from '../common/ranking.js';
import { DEFAULT_FIX_RATIO, type MethodSettings } from '../method.js';
import { diveWithRepair } from '../repair.js';
import { diveInSteps, pointAt, type Dive, type DivePlan, type Guide } from './dive.js';
import { Freeing } from './freeing.js';
import { Restarts } from './restarts.js';
import { subsolverOf, type SolverResult } from './subsolver.js';
import { DIVES, REDIVES, RESTARTS, SOLVER_TURNS } from './tuning.js';

/**
 * A coarse dive, a full one, and the solver on the last part of that. The time that is left goes to sampled dives and to
 * diving again on freed parts of the solution, with a turn for the solver whenever that stalls. Iterations are predictions.
 */
export async function solveInSteps(
  problem: Problem,
  guide: Guide,
  settings: MethodSettings,
  request: SolveRequest,
): Promise<Outcome> {
  if (!problem.isBinary.includes(1)) return settings.solver.solve(problem, request);
  return new Procedure(problem, guide, settings, request).run();
}

class Procedure {
  private readonly log: IncumbentLog;
  private readonly random: Random;
  private readonly freeing: Freeing;
  private readonly whole: Restriction;
  /** The guide's logits before anything is fixed. */
  private readonly logits: Float32Array;
  private readonly binaries: number[];
  private readonly counts = { dives: 0, predictions: 1, subproblems: 0 };
  private readonly restarts = new Restarts();
  /** The number of variables in all predictions so far. Unlike time, it is the same in every run with one seed. */
  private work = 0;
  /** How many dives in a row must fail before the solver's next turn. */
  private patience: number = SOLVER_TURNS.patience;
  /** Why the solver cannot take this problem. The dives then go on without it. */
  private refusal?: string;

  constructor(
    private readonly problem: Problem,
    private readonly guide: Guide,
    private readonly settings: MethodSettings,
    private readonly request: SolveRequest,
  ) {
    this.log = logFor(problem, request);
    this.random = new Random('stepwise', request.seed);
    this.whole = unrestricted(problem);
    this.logits = new Float32Array(guide(this.whole));
    this.binaries = binariesOf(problem);
    this.freeing = new Freeing(problem, this.logits, this.random);
  }

  async run(): Promise<Outcome> {
    const { problem, log } = this;
    const ranking = this.rankingAlong(await this.firstDives());
    // If no dive found a solution, the solver repairs the last one in ever wider subproblems.
    if (!log.best) return diveWithRepair(problem, ranking, DEFAULT_FIX_RATIO, this.settings.solver, this.request);
    const lns = new Lns(this.binaries, {
      choosers: [(size) => this.chooseWindow(ranking, size)],
      sizing: SOLVER_TURNS.sizing,
      subsolver: subsolverOf(this.settings.solver, this.request, log, this.random),
    });
    const verdict = (await this.solveWindow(lns)) ?? (await this.improve(lns));
    const { counts, refusal } = this;
    return log.outcome({ ...verdict, statistics: { ...counts, ...(refusal && { refusal }) } });
  }

  /** The solver's first window is what the dive fixed last. The later ones are chosen as those of further dives are. */
  private chooseWindow(ranking: Ranking, size: number): number[] {
    if (this.counts.subproblems === 1) return ranking.slice(-size).map(([variable]) => variable);
    const kept = this.freeing.keep((this.log.best as Solution).x, size / this.binaries.length);
    return this.binaries.filter((variable) => kept?.has(variable) === false);
  }

  /** Gives a verdict if it holds for the whole problem. */
  private async solveWindow(lns: Lns<SolverResult>): Promise<Verdict | undefined> {
    if (this.refusal || this.request.budget.isSpent()) return undefined;
    this.counts.subproblems++;
    const { verdict, hasStalled, refusal } = await lns.step((this.log.best as Solution).objective);
    if (hasStalled) this.patience *= 2;
    this.refusal = refusal;
    return verdict;
  }

  /** Gives the last dive that was made. */
  private async firstDives(): Promise<Dive> {
    const { whole, log } = this;
    const { budget } = this.request;
    const plan = { steps: this.settings.steps, noise: 0, undos: DIVES.undos };
    let last = await this.dive(whole, { ...plan, steps: Math.min(plan.steps, DIVES.coarseSteps) }, budget);
    // Where dives find nothing, the solver must be left time.
    const rest = log.best ? budget : budget.portion({ seconds: DIVES.retryShare * budget.remaining() });
    if (plan.steps > DIVES.coarseSteps) last = await this.dive(whole, plan, rest);
    for (let retry = 0; retry < DIVES.retries && !last.found && !rest.isSpent(); retry++)
      last = await this.dive(whole, { ...plan, noise: DIVES.noise }, rest);
    return last;
  }

  /** LNS by dives, with threshold acceptance. Gives a verdict if the solver solves the whole problem. */
  private async improve(lns: Lns<SolverResult>): Promise<Verdict | undefined> {
    const { log, random } = this;
    const { budget } = this.request;
    const worsenings = { sum: 0, count: 0 };
    let current = log.best as Solution;
    let failures = 0;
    for (let rounds = 0; !budget.isSpent(Math.max(rounds, this.counts.predictions)); rounds++) {
      const best = log.best as Solution;
      if (failures++ === this.patience) {
        const verdict = await this.solveWindow(lns);
        if (verdict) return verdict;
        failures = 0;
      } else {
        const isRestart = this.restarts.isDue(best.objective, this.work) || random.next() < RESTARTS.chance;
        const found = await (isRestart ? this.restart() : this.diveAgain(current));
        if (found && !isRestart && found.objective > current.objective) {
          worsenings.sum += found.objective - current.objective;
          worsenings.count++;
        }
        const tolerance = (REDIVES.tolerance * random.next() * worsenings.sum) / Math.max(1, worsenings.count);
        if (found && found.objective <= Math.max(current.objective, best.objective + tolerance)) current = found;
      }
      if (log.best === best) continue;
      current = log.best as Solution;
      failures = 0;
    }
    return undefined;
  }

  private async restart(): Promise<Solution | undefined> {
    const before = this.work;
    const plan = { steps: this.settings.steps, noise: RESTARTS.noise, undos: REDIVES.undos };
    const { found } = await this.dive(this.whole, plan, this.request.budget);
    this.restarts.record(this.work - before, found?.objective);
    return found;
  }

  private async diveAgain(from: Solution): Promise<Solution | undefined> {
    const { random, freeing } = this;
    const share = freeing.drawShare(from.x);
    const fixings = freeing.keep(from.x, share);
    const part = fixings && restrict(this.problem, fixings);
    if (!part) return undefined;
    const steps = Math.ceil(share * this.settings.steps) + REDIVES.extraSteps;
    const noise = share === 1 || random.next() < 0.5 ? DIVES.noise : 0;
    return (await this.dive(part, { steps, noise, undos: REDIVES.undos }, this.request.budget, from)).found;
  }

  /** Offers what the dive ends with, unless that has the binaries of the solution that is `known`. */
  private async dive(
    start: Restriction,
    plan: DivePlan,
    budget: Budget,
    known?: Solution,
  ): Promise<Dive & { found?: Solution }> {
    const guide: Guide = (part) => {
      if (part === this.whole) return this.logits;
      this.counts.predictions++;
      this.work += part.free.length;
      return this.guide(part);
    };
    const dive = diveInSteps(start, guide, plan, this.random, budget);
    this.counts.dives++;
    const { end } = dive;
    if (!end) return dive;
    const point = end.lift(new Float64Array(end.free.length));
    if (known && this.binaries.every((variable) => known.x[variable] === point[variable])) return dive;
    const x = await pointAt(end, budget);
    if (!x) return dive;
    this.log.offer(x);
    return { ...dive, found: { x, objective: objectiveAt(this.problem, x) } };
  }

  /** The binaries in the order in which a dive fixed them, and then any that it did not come to. */
  private rankingAlong({ trail }: Dive): Ranking {
    const { problem, logits } = this;
    const guesses = new Map(trail.filter(([variable]) => problem.isBinary[variable]));
    for (const [variable, value] of rankByConfidence(problem, logits))
      if (!guesses.has(variable)) guesses.set(variable, value);
    return [...guesses];
  }
}
