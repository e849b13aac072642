import { remembered } from '../../../base/remembered.js';
import { rowCount, variableCount, type Problem } from '../../../problem/problem.js';
import { membersOf } from '../../../problem/algebra/sparse.js';

/** Elements in a line. Each pair has a variable that says which of the two comes first. */
export interface Order {
  readonly size: number;
  /** Indexed by a pair of elements: their variable, and the value that it has if the first comes before the second. */
  readonly variableOf: Int32Array;
  readonly valueIfBefore: Uint8Array;
}

/** For two variables of a row: the third, and the values of the three that would be a cycle. `ways` has a bit for each direction of that cycle which the rows forbid. */
interface Triangle {
  readonly third: number;
  readonly forbidden: readonly number[];
  readonly ways: number;
}

type Triangles = Map<number, Triangle>[];

/**
 * The linear orders of a problem whose rows all forbid a cycle of three elements, as in a single-row layout or the layers
 * of a graph drawing. A variable in no row is treated as an ordering of two elements. Nothing if there are other rows.
 */
export const findOrders = remembered((problem: Problem): Order[] | undefined => {
  const triangles = trianglesOf(problem);
  if (!triangles) return undefined;
  const isPlaced = new Uint8Array(variableCount(problem));
  const orders: Order[] = [];
  for (let variable = 0; variable < isPlaced.length; variable++) {
    if (isPlaced[variable]) continue;
    const order = orderAround(variable, triangles);
    if (!order || order.variableOf.some((member) => isPlaced[member]) || !forbidsCyclesAlone(order, triangles))
      return undefined;
    for (const member of order.variableOf) if (member >= 0) isPlaced[member] = 1;
    orders.push(order);
  }
  return orders;
});

function trianglesOf(problem: Problem): Triangles | undefined {
  const { start, value, lower, upper } = problem.rows;
  if (lower.some((_, row) => start[row + 1] - start[row] !== 3)) return undefined;
  const triangles: Triangles = Array.from({ length: variableCount(problem) }, () => new Map<number, Triangle>());
  for (let row = 0; row < rowCount(problem); row++) {
    const members = membersOf(problem.rows, row);
    for (let pattern = 0; pattern < 8; pattern++) {
      let activity = 0;
      for (let k = 0; k < 3; k++) activity += value[start[row] + k] * ((pattern >> k) & 1);
      if (activity >= lower[row] && activity <= upper[row]) continue;
      for (const [one, other, third] of PERMUTATIONS) {
        // A cycle and its reverse are both stored as the pattern in which the first variable is 1.
        const forbidden = [one, other, third].map((k) => 1 ^ (((pattern >> k) ^ (pattern >> one)) & 1));
        const known = triangles[members[one]].get(members[other]);
        if (known && (known.third !== members[third] || known.forbidden.some((each, k) => each !== forbidden[k])))
          return undefined;
        triangles[members[one]].set(members[other], {
          third: members[third],
          forbidden,
          ways: (known?.ways ?? 0) | (1 << ((pattern >> one) & 1)),
        });
      }
    }
  }
  return triangles;
}

const BOTH_WAYS = 3;
const PERMUTATIONS = [
  [0, 1, 2],
  [0, 2, 1],
  [1, 0, 2],
  [1, 2, 0],
  [2, 0, 1],
  [2, 1, 0],
];

/** Takes the variable to be 1 if element 0 comes before element 1. Each of its triangles then names a further element. */
function orderAround(variable: number, triangles: Triangles): Order | undefined {
  const partners = [...triangles[variable].keys()];
  const [first] = partners;
  const opposite = triangles[variable].get(first)?.third;
  const ofElementZero = partners.filter(
    (other) => other === first || (other !== opposite && triangles[first].has(other)),
  );
  if (2 * ofElementZero.length !== partners.length) return undefined;
  const star = [variable, ...ofElementZero];
  const size = star.length + 1;
  const order = { size, variableOf: new Int32Array(size ** 2).fill(-1), valueIfBefore: new Uint8Array(size ** 2) };
  const name = (one: number, other: number, member: number, valueIfBefore: number): void => {
    order.variableOf[one * size + other] = member;
    order.variableOf[other * size + one] = member;
    order.valueIfBefore[one * size + other] = valueIfBefore;
    order.valueIfBefore[other * size + one] = 1 - valueIfBefore;
  };
  name(0, 1, variable, 1);
  for (let one = 1; one < size; one++) {
    for (let other = one + 1; other < size; other++) {
      const triangle = triangles[star[one - 1]].get(star[other - 1]);
      if (!triangle) return undefined;
      // The cycle in which 0 is before `one`, that before `other`, and that before 0.
      const [, closing, across] = triangle.forbidden.map((each) => each ^ 1 ^ order.valueIfBefore[one]);
      name(other, 0, star[other - 1], closing);
      name(one, other, triangle.third, across);
    }
  }
  return order;
}

function forbidsCyclesAlone({ size, variableOf, valueIfBefore }: Order, triangles: Triangles): boolean {
  for (let a = 0; a < size; a++) {
    for (let b = a + 1; b < size; b++) {
      const own = triangles[variableOf[a * size + b]];
      if (own.size !== 2 * (size - 2)) return false;
      for (let c = b + 1; c < size; c++) {
        const cycle = [a * size + b, b * size + c, c * size + a];
        const triangle = own.get(variableOf[cycle[1]]);
        if (triangle?.third !== variableOf[cycle[2]] || triangle.ways !== BOTH_WAYS) return false;
        const isCycle = cycle.every(
          (pair, k) => (valueIfBefore[pair] ^ valueIfBefore[cycle[0]] ^ 1) === triangle.forbidden[k],
        );
        if (!isCycle) return false;
      }
    }
  }
  return true;
}
