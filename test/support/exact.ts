// The true optimum of a small model, in whole-number arithmetic on its decimals and with none of the product's code.
// A model has `variables` ({ binary, lower, upper, cost }), `products` ([i, j, c]) and `rows` ({ a, lower, upper }).
// An integer has `values`, which must hold all that it can take in an optimum.

/** Every number of a model is a whole multiple of one over this. */
const ONE = 10n ** 48n;
/** Stand in for missing bounds. A minimum that differs between the two is unbounded. */
const BOXES = [10n ** 70n * ONE, 10n ** 90n * ONE];

/** The decimal that the number prints as, times ONE. */
export function decimal(value) {
  const [digits, exponent] = value.toExponential().split('e');
  const [whole, fraction = ''] = digits.split('.');
  return BigInt(whole + fraction) * 10n ** BigInt(48 + Number(exponent) - fraction.length);
}

/** Σ a·x as the nearest number, for whole x. */
export function decimalSum(a, x) {
  return Number(`${a.reduce((sum, value, k) => sum + decimal(value) * BigInt(x[k]), 0n)}e-48`);
}

/** Infinity if there is no solution, and -Infinity if there is no least one. The objective need not be convex. */
export function exactOptimum(model) {
  const isOpen = model.variables.some(({ values, lower, upper }) => !values && upper - lower === Infinity);
  const [near, far = near] = BOXES.slice(0, isOpen ? 2 : 1).map((box) => minimumWithin(model, box));
  if (!near) return Infinity;
  return isBelow(far, near) ? -Infinity : Number(`${(near.top * ONE) / near.bottom}e-48`);
}

const isBelow = (one, other) => one.top * other.bottom < other.top * one.bottom;

function minimumWithin({ variables, products, rows }, box) {
  const end = (value) => (Number.isFinite(value) ? decimal(value) : undefined);
  const reals = [...variables.keys()].filter((k) => !variables[k].binary && !variables[k].values);
  const costs = variables.map(({ cost }) => decimal(cost));
  const terms = products.map(([i, j, c]) => [i, j, decimal(c)]);
  const lines = rows.map(({ a, lower, upper }) => ({ a: a.map(decimal), lower: end(lower), upper: end(upper) }));
  const bounds = reals.map((k) => ({
    a: variables.map((_, j) => (j === k ? ONE : 0n)),
    lower: end(variables[k].lower) ?? -box,
    upper: end(variables[k].upper) ?? box,
  }));
  const limits = [...lines, ...bounds];
  let best;
  for (const z of assignments(variables)) {
    for (const binding of choices(limits, reals.length)) {
      const point = reals.length === 0 ? { x: z, bottom: 1n } : stationaryPoint(reals, costs, terms, binding, z);
      if (!point) continue;
      const { x, bottom } = point;
      const isMet = ({ a, lower, upper }) => {
        const sum = dot(a, x);
        return (lower === undefined || sum >= lower * bottom) && (upper === undefined || sum <= upper * bottom);
      };
      if (!limits.every(isMet)) continue;
      const top = terms.reduce((sum, [i, j, c]) => sum + c * x[i] * x[j], dot(costs, x) * bottom);
      const value = { top, bottom: bottom * bottom * ONE };
      if (!best || isBelow(value, best)) best = value;
    }
  }
  return best;
}

/** Every choice of the binaries and integers, with the continuous variables at 0. */
function* assignments(variables) {
  if (variables.length === 0) return yield [];
  const { binary, values = binary ? [0, 1] : [0] } = variables.at(-1);
  for (const value of values) for (const rest of assignments(variables.slice(0, -1))) yield [...rest, BigInt(value)];
}

const dot = (a, x) => a.reduce((sum, value, k) => (x[k] === 0n ? sum : sum + value * x[k]), 0n);

/** Every way to hold at most so many limits at one of their sides. */
function* choices(limits, most, from = 0) {
  yield [];
  for (let k = from; k < limits.length && most > 0; k++) {
    for (const side of new Set([limits[k].lower, limits[k].upper]))
      if (side !== undefined)
        for (const rest of choices(limits, most - 1, k + 1)) yield [{ ...limits[k], side }, ...rest];
  }
}

/** x / bottom, where the binding limits hold and no move along them has a slope. Some minimum is the only such point. */
function stationaryPoint(reals, costs, terms, binding, z) {
  const slopes = reals.map((k) => {
    const line = z.map(() => 0n);
    for (const [i, j, c] of terms) {
      if (i === k) line[j] += c;
      if (j === k) line[i] += c;
    }
    return [...reals.map((j) => line[j]), ...binding.map(({ a }) => a[k]), -costs[k] - dot(line, z)];
  });
  const held = binding.map(({ a, side }) => [...reals.map((j) => a[j]), ...binding.map(() => 0n), side - dot(a, z)]);
  const lines = [...slopes, ...held];
  // Bareiss's elimination, whose divisions leave no remainder.
  let last = 1n;
  for (let k = 0; k < lines.length; k++) {
    const at = lines.findIndex((line, i) => i >= k && line[k] !== 0n);
    if (at < 0) return undefined;
    [lines[k], lines[at]] = [lines[at], lines[k]];
    const pivot = lines[k];
    for (const [i, line] of lines.entries())
      if (i !== k) lines[i] = line.map((value, j) => (pivot[k] * value - line[k] * pivot[j]) / last);
    last = pivot[k];
  }
  const sign = last < 0n ? -1n : 1n;
  const x = z.map((value) => sign * value * last);
  reals.forEach((k, place) => (x[k] = sign * lines[place].at(-1)));
  return { x, bottom: sign * last };
}
