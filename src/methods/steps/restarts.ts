import { meanOf, sampleDeviationOf } from '../../base/mean.js';
import { RESTARTS } from './tuning.js';

/**
 * Decides when a restart, a sampled dive with nothing fixed, is worth its cost. It pays where good solutions lie far
 * apart, as on a wind farm. Elsewhere small neighbourhoods soon reach values that no restart would.
 */
export class Restarts {
  private readonly objectives: number[] = [];
  private count = 0;
  private work = 0;

  /** Work is the number of variables that were predicted. */
  isDue(bestObjective: number, allWork: number): boolean {
    if (this.work > RESTARTS.workShare * allWork) return false;
    if (this.count < RESTARTS.trials) return true;
    const deviation = sampleDeviationOf(this.objectives);
    return deviation !== null && meanOf(this.objectives) - RESTARTS.reach * deviation < bestObjective;
  }

  /** A dive that failed has no objective. */
  record(work: number, objective?: number): void {
    this.count++;
    this.work += work;
    if (objective !== undefined) this.objectives.push(objective);
  }
}
