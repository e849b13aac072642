// Small models with general integers, in the form that exact.ts takes.
import { Random } from '../../src/base/random.js';
import { amount, atLeast, atMost, binary, equal, list, pairs, pick, real, scaled, sign } from './awkward.js';
import { decimalSum } from './exact.js';

const between = (least, most) => list(most - least + 1, (k) => least + k);
const integer = (cost, lower, upper, values = between(lower, upper)) => ({ binary: false, lower, upper, values, cost });
const anyOf = (random, { values = [0, 1] }) => pick(random, ...values);

/** Rows that a random point meets, or now and then misses. Its continuous variables are 0 or 1. */
function rowsAround(random, variables, coefficient, count = random.between(1, 3)) {
  const planted = variables.map((variable) => anyOf(random, variable));
  if (random.next() < 0.15) planted[0] += 20;
  return list(count, () => {
    const a = planted.map(coefficient);
    return pick(random, atMost, atLeast, equal)(a, decimalSum(a, planted));
  });
}

function narrowIntegers(random, count, cost, offset = () => random.between(-6, 4)) {
  return list(count, offset).map((lower) => integer(cost(), lower, lower + random.between(2, 7)));
}

const squares = (count, coefficient) => list(count, (k) => [k, k, coefficient()]);

const KINDS = {
  /** Any products of integers and binaries. */
  indefinite(random) {
    const whole = () => random.between(-9, 9);
    const variables = [...narrowIntegers(random, random.between(1, 4), whole), ...list(2, () => binary(whole()))];
    const products = [...pairs(random, 0, variables.length, whole, 0.5), ...squares(variables.length, whole)];
    return { variables, products, rows: rowsAround(random, variables, whole) };
  },

  /** Convex squares with decimal costs, and a continuous variable. */
  mixed(random) {
    const cost = () => sign(random) * amount(random, 1, 4);
    const variables = [...narrowIntegers(random, random.between(1, 3), cost), binary(cost()), real(cost(), 0, 9)];
    const products = squares(variables.length, () => amount(random, 0, 3));
    return { variables, products, rows: rowsAround(random, variables, () => scaled(random.between(-40, 40), -1)) };
  },

  /** Integers of up to twelve digits, in rows of cents and in the square of a difference. */
  far(random) {
    const least = sign(random) * random.between(1, 9) * 10 ** random.between(4, 11);
    const variables = narrowIntegers(
      random,
      3,
      () => 0,
      () => least + random.between(-3, 3),
    );
    const [weight, cost] = [amount(random, 1, 3), sign(random) * amount(random, 1, 3)];
    [variables[0].cost, variables[2].cost] = [cost, -cost];
    const products = [
      [0, 0, weight],
      [1, 1, weight],
      [0, 1, -2 * weight],
    ];
    return { variables, products, rows: rowsAround(random, variables, () => scaled(random.between(-999, 999), -2), 1) };
  },

  /** Wide bounds around 0, far outside the steep squares' minimum, so that the terms of the bits cancel. */
  aroundZero(random) {
    const weight = 10 ** random.between(0, 6);
    const cost = () => scaled(weight * 100 * random.between(-3, 3) + random.between(-3, 3), -2);
    const variables = list(2, () => integer(cost(), -30000, 30000, between(-12, 12)));
    const size = random.between(0, 11);
    const a = [1, sign(random)].map((factor) => factor * amount(random, size, 13));
    const side = decimalSum(a, [random.between(-2, 2), random.between(-2, 2)]);
    return { variables, products: squares(2, () => weight), rows: [pick(random, atMost, equal)(a, side)] };
  },

  /** No integer has a bound, even by one row. The rows together hold them near 0. */
  open(random) {
    const whole = () => random.between(-9, 9);
    const variables = list(3, () => integer(whole(), -Infinity, Infinity, between(-6, 6)));
    const box = [
      [1, 1, 0],
      [1, -1, 0],
      [0, 1, 1],
    ].map((a) => ({ a, lower: -3, upper: 3 }));
    const products = random.below(2) ? squares(3, () => random.between(1, 4)) : [];
    const row = pick(random, atMost, equal)(list(3, whole), whole());
    return { variables, products, rows: [...box, row] };
  },

  /** Free integers that only the rows together hold near a large value, so that they cannot be shifted. */
  large(random) {
    const centre = random.between(1, 9) * 10 ** random.between(3, 10) + random.between(0, 999);
    const variables = list(3, () =>
      integer(random.between(-9, 9), -Infinity, Infinity, between(centre - 6, centre + 6)),
    );
    const near = (a) => ({
      a,
      lower:
        decimalSum(
          a,
          list(3, () => centre),
        ) - 3,
      upper:
        decimalSum(
          a,
          list(3, () => centre),
        ) + 3,
    });
    const box = [
      [1, 1, 0],
      [1, -1, 0],
      [0, 1, 1],
    ].map(near);
    const a = list(3, () => scaled(random.between(-99, 99), -1));
    const row = pick(
      random,
      atMost,
      equal,
    )(
      a,
      decimalSum(
        a,
        list(3, () => centre + random.between(-1, 1)),
      ),
    );
    return { variables, products: [], rows: [...box, row] };
  },

  /** Lots that a binary switches by a big M, and a dear continuous way to meet the demand. */
  bigM(random) {
    const big = pick(random, 1, 1, 2, 5, 9) * 10 ** pick(random, 2, 4, 5, 5, 6, 9);
    const lots = list(2, () => integer(amount(random, 1, 3), 0, Infinity, between(0, 15)));
    const variables = [...lots, ...list(2, () => binary(amount(random, 2, 3))), real(amount(random, 2, 2))];
    const sizes = lots.map(() => scaled(random.between(10, 40), -1));
    const rows = [
      atMost([1, 0, -big, 0, 0], 0),
      atMost([0, 1, 0, -big, 0], 0),
      atLeast([...sizes, 0, 0, 1], scaled(random.between(1, 149), -1)),
    ];
    return { variables, products: [], rows };
  },

  /** Decimal amounts of any size that some choice of the integers balances exactly. */
  balance(random) {
    const [size, digits] = [random.between(-6, 11), random.between(3, 12)];
    const variables = narrowIntegers(random, random.between(2, 5), () => random.between(-9, 9));
    const a = variables.map(() => sign(random) * amount(random, size, digits));
    const planted = variables.map((variable) => anyOf(random, variable));
    return { variables, products: [], rows: [equal(a, decimalSum(a, planted))] };
  },
};

export const integerModel = (kind, seed) => KINDS[kind](new Random('integers', kind, seed));
