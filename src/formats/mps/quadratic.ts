import { errorAt } from '../../base/input-error.js';
import { Entries } from '../../problem/algebra/entries.js';
import type { MpsLines } from './lines.js';

/** What an entry on the diagonal and one off it count for. A section that lists one triangle halves only the first. */
const SHARES: Readonly<Record<string, readonly [number, number]>> = {
  QUADOBJ: [0.5, 1],
  QSECTION: [0.5, 1],
  QMATRIX: [0.5, 0.5],
  QCMATRIX: [1, 1],
};

/** A section of products. What they count for is known only at its end, when it shows which triangles it lists. */
export class QuadraticSection {
  private readonly entries = new Entries();
  private hasUpper = false;
  private hasLower = false;
  /** The line on which the second triangle starts, or else the last. */
  private line = 0;

  constructor(
    private readonly heading: string,
    private readonly lines: MpsLines,
    private readonly addProduct: (one: number, other: number, coefficient: number) => void,
  ) {}

  add(one: number, other: number, value: number): void {
    if (!this.hasUpper || !this.hasLower) this.line = this.lines.line;
    this.entries.add(one, other, value);
    this.hasUpper ||= one < other && value !== 0;
    this.hasLower ||= one > other && value !== 0;
  }

  close(variables: number): void {
    const [onDiagonal, offDiagonal] = SHARES[this.meaning(variables)];
    this.entries.forEach((one, other, value) =>
      this.addProduct(one, other, value * (one === other ? onDiagonal : offDiagonal)),
    );
  }

  /** The heading that fits the entries. */
  private meaning(variables: number): string {
    const { heading, hasUpper, hasLower, lines, line } = this;
    const place = { file: lines.file, line };
    if (heading === 'QMATRIX' && hasUpper !== hasLower)
      throw errorAt(place, 'this QMATRIX lists one triangle, and so is not symmetric; list both, or call it QUADOBJ');
    if (heading.endsWith('MATRIX') || !hasUpper || !hasLower || !this.isSymmetric(variables)) return heading;
    // Pyomo 6.8, for one, lists the whole symmetric matrix under QUADOBJ.
    if (lines.isByPyomo) return 'QMATRIX';
    const fix = 'call it QMATRIX if it is the whole symmetric matrix, or list each pair once';
    throw errorAt(place, `this ${heading} lists both triangles, which programs count differently; ${fix}`);
  }

  /** To single precision, as a computed matrix may be off by rounding. */
  private isSymmetric(variables: number): boolean {
    const differences = new Entries(this.entries.length);
    this.entries.forEach((one, other, value) =>
      differences.add(Math.min(one, other), Math.max(one, other), Math.sign(other - one) * Math.fround(value)),
    );
    return differences.merge(variables, variables).value.length === 0;
  }
}
