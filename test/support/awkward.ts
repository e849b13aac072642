// Small models whose numbers are hard on floating point, in the form that exact.ts takes.
import { Random } from '../../src/base/random.js';
import { ProblemBuilder } from '../../src/problem/builder.js';
import { decimalSum } from './exact.js';

export function problemOf({ variables, products, rows }) {
  const builder = new ProblemBuilder();
  variables.forEach(({ binary, values, lower, upper, cost }, k) =>
    builder.addLinear(
      builder.addVariable({ name: `x${k}`, isBinary: binary, isInteger: Boolean(values), lower, upper }),
      cost,
    ),
  );
  for (const [i, j, c] of products) builder.addProduct(i, j, c);
  rows.forEach(({ a, lower, upper }, k) => builder.addRow({ name: `r${k}`, lower, upper }, a.entries()));
  return builder.build();
}

export const list = (length, item) => Array.from({ length }, (_, k) => item(k));
export const binary = (cost) => ({ binary: true, lower: 0, upper: 1, cost });
export const real = (cost, lower = 0, upper = Infinity) => ({ binary: false, lower, upper, cost });
export const atMost = (a, upper) => ({ a, lower: -Infinity, upper });
export const atLeast = (a, lower) => ({ a, lower, upper: Infinity });
export const equal = (a, side) => ({ a, lower: side, upper: side });
export const pick = (random, ...items) => items[random.below(items.length)];
/** digits · 10^exponent, as a file would state it. */
export const scaled = (digits, exponent) => Number(`${digits}e${exponent}`);
/** A positive number of so many digits, just below 10^size. */
export const amount = (random, size, digits) =>
  scaled(random.between(10 ** (digits - 1), 10 ** digits - 1), size - digits);
export const sign = (random) => pick(random, -1, 1);

export function pairs(random, from, to, coefficient, chance = 0.3) {
  const all = list(to, (i) => list(i, (j) => [j, i])).flat();
  return all.filter(([j]) => j >= from && random.next() < chance).map(([j, i]) => [j, i, coefficient()]);
}

/** Rows of small whole numbers that the planted point meets. */
function smallRows(random, planted, count) {
  return list(count, () => {
    const a = planted.map(() => pick(random, 0, 0, 1, 1, 2, 3, -1));
    return pick(random, atMost, atLeast, atLeast, equal)(a, decimalSum(a, planted));
  });
}

const KINDS = {
  /** Decimal amounts that a planted choice balances exactly. */
  balance(random, n = random.between(6, 13)) {
    const size = random.between(-6, 12);
    const digits = random.between(3, 13);
    const planted = list(n, () => random.below(2));
    const rows = list(random.between(1, 2), (row) => {
      const a = planted.map(() => sign(random) * amount(random, size, digits));
      return (row === 0 ? equal : pick(random, equal, atMost))(a, decimalSum(a, planted));
    });
    const small = () => random.between(-9, 9);
    return { variables: list(n, () => binary(small())), products: pairs(random, 0, n, small), rows };
  },

  /** The same with continuous variables, which are tight at the planted point. */
  mixedBalance(random) {
    const size = random.between(-6, 12);
    const digits = random.between(3, 12);
    const n = random.between(3, 5);
    const planted = [...list(n, () => random.below(2)), random.between(0, 3), random.between(0, 3)];
    const rows = list(random.between(2, 3), () => {
      const sizes = planted.map((_, k) => size - (k < n ? 0 : random.between(0, digits - 1)));
      const a = sizes.map((own) => pick(random, -1, 1, 1, 0) * amount(random, own, digits - size + own));
      return pick(random, equal, equal, atMost)(a, decimalSum(a, planted));
    });
    const small = () => random.between(-9, 9);
    const variables = planted.map((value, k) => (k < n ? binary(small()) : real(small(), 0, pick(random, value, 3))));
    return { variables, products: [[n, n, random.between(0, 2)]], rows };
  },

  /** Large costs that differ only in their last digit, which is a whole number or a cent. */
  nearTies(random, n = random.between(5, 12)) {
    const last = pick(random, 0, 0, -2);
    const base = 10 ** random.between(4, 12);
    const cost = () => scaled(pick(random, 0, 1, 1, 1, 2) * base + random.between(-9, 9), last);
    const planted = list(n, () => random.below(2));
    const products = pairs(random, 0, n, () => scaled(random.between(-9, 9), last), pick(random, 0, 0.3));
    return {
      variables: list(n, () => binary(cost())),
      products,
      rows: smallRows(random, planted, random.between(2, 4)),
    };
  },

  /** The same beside a continuous variable of small cost. */
  mixedNearTies(random) {
    const { variables, products, rows } = KINDS.nearTies(random, random.between(4, 6));
    const n = variables.length;
    const link = atMost([...variables.map(() => -random.below(3)), 1], 1);
    return {
      variables: [...variables, real(-random.between(1, 5))],
      products: [...products, [n, n, random.below(2)]],
      rows: [...rows.map((row) => ({ ...row, a: [...row.a, 0] })), link],
    };
  },

  /** A valley whose floor curves a little up, a little down or not at all, and may be long. */
  valley(random) {
    const off = pick(random, -1, 0, 1, 1, 1) * random.between(1, 9);
    const places = random.between(5, 12);
    const size = random.between(-3, 3);
    const ratio = random.between(1, 3);
    const upper = pick(random, 1, 1e3, 1e5, 1e6, 1e7, Infinity);
    const slope = () => scaled(random.between(0, 9), size - random.between(2, 6));
    const hasBinary = random.next() < 0.7;
    return {
      variables: [real(slope(), 0, upper), real(slope(), 0, upper), hasBinary ? binary(-1) : real(-1, 0, 1)],
      products: [
        [0, 0, scaled(1, size)],
        [1, 1, scaled(ratio ** 2, size)],
        [0, 1, -scaled(2 * ratio * 10 ** places + off, size - places)],
      ],
      rows: [atMost([1, -ratio, 1], 5)],
    };
  },

  /** Blocks of very different sizes, of which one may be unbounded. */
  wide(random) {
    const power = (low, high) => scaled(random.between(1, 9), random.between(low, high));
    const n = 5;
    const unit = (k, value) => list(n, (j) => (j === k ? value : 0));
    const plus = (...lines) => list(n, (j) => lines.reduce((sum, line) => sum + line[j], 0));
    const limit = () => pick(random, Infinity, power(-6, 12));
    return {
      variables: [
        real(-power(-6, 6)),
        real(pick(random, 0, 0, power(-9, 0)), 0, limit()),
        real(-power(-6, 6), 0, limit()),
        binary(random.between(-3, 5)),
        binary(random.between(-3, 5)),
      ],
      products: [
        [0, 0, pick(random, 0, 0, power(-14, 0))],
        [2, 2, power(-14, 2)],
      ],
      rows: [
        atMost(plus(unit(0, 1), unit(1, -power(-4, 2)), unit(3, -1)), 0),
        atMost(plus(unit(2, 1), unit(4, -power(0, 12))), power(-6, 9)),
      ],
    };
  },

  /** Buying and selling at large prices that differ in their last digit. */
  thinMargin(random) {
    const price = 10 ** random.between(3, 12);
    const limit = pick(random, 1, 1e3, 1e6, 1e9, Infinity, Infinity);
    return {
      variables: [
        real(price, 0, limit),
        real(-price - random.between(-1, 2)),
        binary(random.between(-3, 5)),
        binary(random.between(-3, 5)),
      ],
      products: [],
      rows: [atLeast([1, -1, 0, 0], 0), atLeast([0, 1, 1, 1], 1)],
    };
  },

  /** The square of a distance from a large target, multiplied out or through a residual. */
  farTarget(random) {
    const target = random.between(1, 9) * 10 ** random.between(2, 9);
    const steps = list(4, () => random.between(1, 9));
    const choices = steps.map(() => binary(random.between(-9, 9)));
    const reach = atMost([0, 1, ...steps.map((step) => -step)], target - 12);
    if (target < 1e6 && random.below(2))
      return { variables: [real(0, 0, 1), real(-2 * target), ...choices], products: [[1, 1, 1]], rows: [reach] };
    return {
      variables: [real(0, -Infinity), real(0), ...choices],
      products: [[0, 0, 1]],
      rows: [reach, equal([1, -1, 0, 0, 0, 0], -target)],
    };
  },

  /** Equations that define variables, under which decimal costs and large sides cancel exactly. */
  cancelling(random) {
    const size = random.between(-6, 12);
    const places = random.between(1, 6);
    const ratio = random.between(1, 999);
    const cost = random.between(1, 999);
    const shift = amount(random, random.between(-6, 12), random.between(1, 12));
    const step = amount(random, Math.ceil(Math.log10(shift)) - random.between(0, 3), 3);
    const floor = pick(random, 0, -Infinity);
    return {
      variables: [
        real(scaled(cost, size), floor),
        real(-scaled(cost * ratio + pick(random, 0, 0, 0, 1, -1), size - places), floor),
        real(0, decimalSum([shift, step], [1, 1]), decimalSum([shift, step], [1, random.between(1, 2)])),
        binary(random.between(-9, 9)),
        binary(random.between(-9, 9)),
      ],
      products: [],
      rows: [equal([1, -scaled(ratio, -places), 0, 0, 0], 0), equal([0, 0, 1, -step, -shift], 0)],
    };
  },

  /** No slope at the origin or the centre, where a product falls away. A binary may have to pay for that. */
  saddle(random) {
    const size = random.between(1, 9);
    const lower = pick(random, 0, 0, -size);
    const upper = lower < 0 ? size : pick(random, size, Infinity);
    const square = () => pick(random, 0, 0, 1);
    const isSwitched = random.below(2);
    return {
      variables: [
        real(0, lower, upper),
        real(0, lower, upper),
        real(-2, 0, 5),
        isSwitched ? binary(pick(random, -1, 0.1)) : real(0, 1, 1),
      ],
      products: [
        [0, 1, pick(random, -1, -1, lower < 0 ? 1 : -1) * random.between(3, 5)],
        [0, 0, square()],
        [1, 1, square()],
        [2, 2, pick(random, 0, 1)],
      ],
      rows: [atMost([1, 1, 0, -size], 0)],
    };
  },

  /** Anything, with numbers of a few digits whose sizes spread over some powers of ten. */
  spread(random) {
    const low = random.between(-6, 11);
    const high = random.between(low, Math.min(12, low + 9));
    const any = () => amount(random, random.between(low, high), random.between(1, 3));
    const signed = () => sign(random) * any();
    const reals = random.between(1, 3);
    const n = reals + random.between(0, 3);
    const planted = list(n, (k) => random.below(k < reals ? 4 : 2));
    const bounded = () => real(signed(), pick(random, 0, 0, -any(), -Infinity), pick(random, 3, 3 + any(), Infinity));
    const rows = list(random.between(1, 3), () => {
      const a = planted.map(() => pick(random, 0, 1, 1) * signed());
      return pick(random, atMost, atLeast, equal)(a, random.below(5) ? decimalSum(a, planted) : signed());
    });
    const squares = list(reals, (k) => [k, k, pick(random, 0, any())]);
    return {
      variables: planted.map((_, k) => (k < reals ? bounded() : binary(signed()))),
      products: [...squares, ...pairs(random, 0, n, signed, pick(random, 0, 0.3))],
      rows,
    };
  },
};

export const AWKWARD_KINDS = Object.keys(KINDS);

export const awkwardModel = (kind, seed, ...sizes) => KINDS[kind](new Random('awkward', kind, seed), ...sizes);
