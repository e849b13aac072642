import { ProblemBuilder } from '../../problem/builder.js';
import type { Problem, Terms } from '../../problem/problem.js';

/** Both are n by n, row after row. */
export interface Matrices {
  readonly n: number;
  readonly a: Float64Array;
  readonly b: Float64Array;
}

/** Minimises Σ a[i][j] · b[p(i)][p(j)] over permutations p. The binary x3_7 says that p(3) is 7. */
export function assignmentProblem(matrices: Matrices): Problem {
  const { n, a, b } = matrices;
  const builder = new ProblemBuilder();
  for (const kind of ['facility', 'location'])
    for (let k = 1; k <= n; k++) builder.addRow({ name: `${kind}${k}`, lower: 1, upper: 1 });
  for (let i = 0; i < n; i++) {
    for (let k = 0; k < n; k++) {
      const variable = builder.addBinary(`x${i + 1}_${k + 1}`);
      builder.addLinear(variable, a[i * n + i] * b[k * n + k]);
      builder.addCoefficient(i, variable, 1);
      builder.addCoefficient(n + k, variable, 1);
    }
  }
  return { ...builder.build(), terms: termsOf(matrices) };
}

/** It is exact if either matrix is symmetric, unless terms cancel. */
export function mostProductsOf({ n, a, b }: Matrices): number {
  const linksIn = (matrix: Float64Array): number => partnersIn(matrix, n).reduce((sum, { length }) => sum + length, 0);
  return (linksIn(a) * linksIn(b)) / 2;
}

/**
 * They are up to n⁴/2, so they are made in their final order and skip the builder. No permutation has two binaries of
 * one facility or one location, so such products are left out.
 */
function termsOf(matrices: Matrices): Terms {
  const { n, a, b } = matrices;
  const most = mostProductsOf(matrices);
  const first = new Int32Array(most);
  const second = new Int32Array(most);
  const coefficient = new Float64Array(most);
  const locations = partnersIn(b, n);
  let count = 0;
  for (const [i, partners] of partnersIn(a, n).entries()) {
    const later = partners.filter((j) => j > i);
    for (let k = 0; k < n; k++) {
      for (const j of later) {
        for (const l of locations[k]) {
          const value = a[i * n + j] * b[k * n + l] + a[j * n + i] * b[l * n + k];
          if (value === 0) continue;
          first[count] = i * n + k;
          second[count] = j * n + l;
          coefficient[count++] = value;
        }
      }
    }
  }
  if (count === most) return { first, second, coefficient };
  return { first: first.slice(0, count), second: second.slice(0, count), coefficient: coefficient.slice(0, count) };
}

/** For each index, the others with which it has an entry in either direction. */
function partnersIn(matrix: Float64Array, n: number): Int32Array[] {
  const all = Int32Array.from({ length: n }, (_, k) => k);
  return Array.from(all, (i) => all.filter((j) => j !== i && (matrix[i * n + j] !== 0 || matrix[j * n + i] !== 0)));
}
