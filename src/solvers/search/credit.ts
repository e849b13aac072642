import { TURNS } from './tuning.js';

/** What one turn achieved. `before` and `best` are the best objective of all strategies before the turn and after it. */
export interface TurnResult {
  readonly before: number;
  readonly best: number;
  readonly reached: number;
  readonly effort: number;
}

/** How far the share of each strategy, named by its place, has grown or shrunk by its results. */
export interface Credit {
  record(strategy: number, result: TurnResult): void;
  of(strategy: number): number;
}

/** More to those that reach the best objective. It suits strategies that all come near it within one turn. */
export class CreditByRank implements Credit {
  private readonly credits: number[] = [];

  record(strategy: number, { before, best, reached }: TurnResult): void {
    const margin = 1e-7 * Math.abs(best);
    const unlessBetter = reached <= best + margin ? TURNS.creditForEqual : TURNS.creditForWorse;
    const factor = best < before - margin ? TURNS.creditForBetter : unlessBetter;
    this.credits[strategy] = Math.max(TURNS.minCredit, Math.min(TURNS.maxCredit, this.of(strategy) * factor));
  }

  of(strategy: number): number {
    return this.credits[strategy] ?? 1;
  }
}

/** More to those that have lately lowered the objective fastest. It suits a long descent, on which some crawl. */
export class CreditByRate implements Credit {
  private readonly gains: number[] = [];
  private readonly efforts: number[] = [];
  private readonly byRank = new CreditByRank();

  record(strategy: number, result: TurnResult): void {
    const { before, best, effort } = result;
    const gain = before < Infinity ? before - best : 0;
    this.gains[strategy] = TURNS.memory * (this.gains[strategy] ?? 0) + gain;
    this.efforts[strategy] = TURNS.memory * (this.efforts[strategy] ?? 0) + effort;
    if (this.gains[strategy] < TURNS.forgottenGain * Math.abs(best)) this.gains[strategy] = 0;
    this.byRank.record(strategy, result);
  }

  of(strategy: number): number {
    const rates = this.gains.map((gain, each) => gain / this.efforts[each]);
    const fastest = rates.reduce((most, rate) => Math.max(most, rate), 0);
    const lead = fastest > 0 ? (rates[strategy] ?? 0) / fastest : 0;
    return Math.sqrt(this.byRank.of(strategy)) * (1 + TURNS.creditForFastest * lead);
  }
}
