import type { Budget } from '../../base/budget.js';
import { Random } from '../../base/random.js';
import { objectiveAt } from '../../problem/evaluate.js';
import { IncumbentLog, type Outcome, type Solution, type Verdict } from '../../problem/incumbents.js';
import { binariesOf, type Problem } from '../../problem/problem.js';
import { restrict, unrestricted, type Restriction } from '../../problem/restrict.js';
import type { SolveRequest } from '../../solvers/solver.js';
import { rankByConfidence, type Ranking } from '../common/ranking.js';
import { DEFAULT_FIX_RATIO, type MethodSettings } from '../method.js';
import { diveWithRepair } from '../repair.js';
import { diveInSteps, pointAt, type Dive, type DivePlan, type Guide } from './dive.js';
import { Freeing } from './freeing.js';
import { Restarts } from './restarts.js';
import { SolverTurns } from './solver-turns.js';
import { DIVES, REDIVES, RESTARTS } from './tuning.js';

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
  private readonly turns: SolverTurns;
  private readonly whole: Restriction;
  /** The guide's for the whole problem. */
  private readonly logits: Float32Array;
  private readonly binaries: number[];
  private readonly counts = { dives: 0, predictions: 1 };
  private readonly restarts = new Restarts();
  /** The variables of all predictions so far. Unlike time, it is the same in every run with one seed. */
  private work = 0;

  constructor(
    private readonly problem: Problem,
    private readonly guide: Guide,
    private readonly settings: MethodSettings,
    private readonly request: SolveRequest,
  ) {
    this.log = new IncumbentLog(problem, request.budget, request.onIncumbent);
    if (request.start) this.log.offer(request.start);
    this.random = new Random('stepwise', request.seed);
    this.turns = new SolverTurns(problem, settings.solver, request, this.log);
    this.whole = unrestricted(problem);
    this.logits = new Float32Array(guide(this.whole));
    this.binaries = binariesOf(problem);
  }

  async run(): Promise<Outcome> {
    const { problem, log, turns } = this;
    const ranking = this.rankingAlong(await this.firstDives());
    // With no solution from any dive, the solver gets ever more of the last one to mend.
    if (!log.best) return diveWithRepair(problem, ranking, DEFAULT_FIX_RATIO, this.settings.solver, this.request);
    const { x } = log.best;
    const allButLast = new Map(ranking.slice(0, -turns.size).map(([variable]) => [variable, x[variable]]));
    const verdict = (await turns.take(allButLast, this.random)) ?? (await this.improve());
    const statistics = { ...this.counts, subproblems: turns.count, ...(turns.refusal && { refusal: turns.refusal }) };
    return log.outcome({ ...verdict, statistics });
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

  /** Walks among solutions nearly as good as the best. Gives a verdict if the solver settles the whole problem. */
  private async improve(): Promise<Verdict | undefined> {
    const { log, turns, random } = this;
    const { budget } = this.request;
    const freeing = new Freeing(this.problem, this.logits, random);
    const setbacks = { sum: 0, count: 0 };
    let current = log.best as Solution;
    let failures = 0;
    for (let rounds = 0; !budget.isSpent(Math.max(rounds, this.counts.predictions)); rounds++) {
      const best = log.best as Solution;
      if (failures++ === turns.patience) {
        const verdict = await turns.take(freeing.keep(best.x, Math.min(1, turns.size / this.binaries.length)), random);
        if (verdict) return verdict;
        failures = 0;
      } else {
        const isRestart = this.restarts.isDue(best.objective, this.work) || random.next() < RESTARTS.chance;
        const found = await (isRestart ? this.restart() : this.diveAgain(current, freeing));
        if (found && !isRestart && found.objective > current.objective) {
          setbacks.sum += found.objective - current.objective;
          setbacks.count++;
        }
        const tolerance = (REDIVES.tolerance * random.next() * setbacks.sum) / Math.max(1, setbacks.count);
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

  private async diveAgain(from: Solution, freeing: Freeing): Promise<Solution | undefined> {
    const { random } = this;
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
