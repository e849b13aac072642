import type { Random } from '../../base/random.js';
import type { Solution } from '../../problem/incumbents.js';
import { ELITE } from './tuning.js';

/** Good binary points that differ from each other, from which new starts are bred. */
export class ElitePool {
  private members: Solution[] = [];
  private idleRounds = 0;

  isReady(): boolean {
    return this.members.length >= ELITE.readyAt;
  }

  /** Whether the solution became a member. */
  add(solution: Solution): boolean {
    const isLeader = this.members.every(({ objective }) => solution.objective < objective);
    this.idleRounds = isLeader ? 0 : this.idleRounds + 1;
    if (this.idleRounds > ELITE.patience) {
      this.members = [];
      this.idleRounds = 0;
    }
    const ones = solution.x.reduce((sum, value) => sum + value, 0);
    const nearness = Math.min(ones, solution.x.length - ones) * ELITE.nearShare;
    const isNear = ({ x }: Solution): boolean => distance(x, solution.x) <= nearness;
    const rivals = this.members.filter(isNear);
    if (rivals.some(({ objective }) => objective <= solution.objective)) return false;
    const kept = this.members.filter((member) => !rivals.includes(member));
    this.members = [...kept, solution].sort((a, b) => a.objective - b.objective).slice(0, ELITE.size);
    return this.members.includes(solution);
  }

  /** Keeps what two members agree on, and takes each other value from either. */
  child(random: Random): Float64Array {
    const [one, other] = random.shuffled(this.members);
    return one.x.map((value, k) => (value === other.x[k] || random.next() < 0.5 ? value : other.x[k]));
  }
}

function distance(one: Float64Array, other: Float64Array): number {
  let count = 0;
  for (let k = 0; k < one.length; k++) if (one[k] !== other[k]) count++;
  return count;
}
