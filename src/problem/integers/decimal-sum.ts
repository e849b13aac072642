/**
 * A sum of decimal numbers times whole ones, which is rounded only at its end. An integer's least value can be so large
 * that its terms cancel all but the last digits of a side, and those digits must then be the ones that the author wrote.
 */
export class DecimalSum {
  private digits = 0n;
  private exponent = 0;

  /** The sum is plain + digits · 10^exponent. The first is the start as it was given, or a safe whole number. */
  constructor(private plain: number) {}

  get value(): number {
    if (this.digits === 0n || !Number.isFinite(this.plain)) return this.plain;
    this.addExactly(this.plain, 1n);
    this.plain = 0;
    return Number(`${this.digits}e${this.exponent}`);
  }

  add(coefficient: number, whole: number, another = 1): void {
    const term = coefficient * whole * another;
    if (term === 0) return;
    const sum = this.plain + term;
    const isExact = [coefficient, term, this.plain, sum].every(Number.isSafeInteger);
    if (isExact || !Number.isFinite(sum)) this.plain = sum;
    else this.addExactly(coefficient, BigInt(whole) * BigInt(another));
  }

  private addExactly(coefficient: number, factor: bigint): void {
    const { digits, exponent } = decimalOf(coefficient);
    const least = Math.min(exponent, this.exponent);
    const term = digits * factor * 10n ** BigInt(exponent - least);
    this.digits = this.digits * 10n ** BigInt(this.exponent - least) + term;
    this.exponent = least;
  }
}

/** A double's shortest spelling as digits · 10^exponent, which is the author's if that had up to 15 digits. */
function decimalOf(value: number): { digits: bigint; exponent: number } {
  const [mantissa, power] = value.toExponential().split('e');
  const [before, after = ''] = mantissa.split('.');
  return { digits: BigInt(before + after), exponent: Number(power) - after.length };
}
