import type { Random } from '../../base/random.js';
import type { Solution } from '../../problem/incumbents.js';
import { ELITE } from './tuning.js';

/** Good binary points that differ from each other, whose crossovers start new rounds. */
export class ElitePool {
  private members: Solution[] = [];
  private idleRounds = 0;

  isReady(): boolean {
    return this.members.length >= ELITE.minSize;
  }

  /** Whether the solution became a member. */
  add(solution: Solution): boolean {
    const isBest = this.members.every(({ objective }) => solution.objective < objective);
    this.idleRounds = isBest ? 0 : this.idleRounds + 1;
    if (this.idleRounds > ELITE.patience) {
      this.members = [];
      this.idleRounds = 0;
    }
    const ones = solution.x.reduce((sum, value) => sum + value, 0);
    const radius = Math.min(ones, solution.x.length - ones) * ELITE.similarWithin;
    const isNear = ({ x }: Solution): boolean => distance(x, solution.x) <= radius;
    const similar = this.members.filter(isNear);
    if (similar.some(({ objective }) => objective <= solution.objective)) return false;
    const kept = this.members.filter((member) => !similar.includes(member));
    this.members = [...kept, solution].sort((a, b) => a.objective - b.objective).slice(0, ELITE.size);
    return this.members.includes(solution);
  }

  /** Uniform crossover of two members. */
  crossover(random: Random): Float64Array {
    const [one, other] = random.shuffled(this.members);
    return one.x.map((value, k) => (value === other.x[k] || random.next() < 0.5 ? value : other.x[k]));
  }
}

function distance(one: Float64Array, other: Float64Array): number {
  let count = 0;
  for (let k = 0; k < one.length; k++) if (one[k] !== other[k]) count++;
  return count;
}
