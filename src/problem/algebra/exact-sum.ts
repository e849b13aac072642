/** The relative error of a term, which is rounded when its author computes it, when it is read and when we multiply it. */
const ROUNDING = 2 * Number.EPSILON;
/** A relative error below this is far inside every tolerance, and is ignored. */
export const NEGLIGIBLE = 1e-12;

/** A sum that keeps its small terms beside huge ones (Neumaier's method), as a big-M row needs. */
export class ExactSum {
  /** How far the terms themselves may be off by rounding. A whole number is taken to be exact. */
  noise = 0;
  private high = 0;
  private low = 0;

  get value(): number {
    return this.high + this.low;
  }

  restart(first: number): this {
    this.high = 0;
    this.low = 0;
    this.noise = 0;
    this.add(first);
    return this;
  }

  add(term: number, isExact: boolean = Number.isSafeInteger(term)): void {
    const { high } = this;
    const sum = high + term;
    this.low += Math.abs(high) >= Math.abs(term) ? high - sum + term : term - sum + high;
    this.high = sum;
    if (!isExact) this.noise += ROUNDING * Math.abs(term);
  }

  /** The value with one more term, which is not kept. */
  plus(term: number): number {
    return this.high + term + this.low;
  }

  /**
   * A row's side less this sum, or 0 if the difference is within rounding. Where large terms cancel, the result is too
   * small for later tolerances to cover their rounding, so it is relaxed in the direction `outward` (1 or −1).
   */
  takenFrom(side: number, outward: number): number {
    if (!Number.isFinite(side)) return side;
    const left = -this.plus(-side);
    if (Math.abs(left) <= this.noise) return 0;
    return this.noise > NEGLIGIBLE * Math.abs(left) ? left + (outward * this.noise) / 2 : left;
  }
}
