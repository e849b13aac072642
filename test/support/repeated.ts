import { Random } from '../../src/base/random.js';
import { architectureOf } from '../../src/learning/architecture.js';
import { featureNamesOf } from '../../src/learning/graphs/features.js';
import { remember } from '../../src/learning/memory/remember.js';
import { initialWeights } from '../../src/learning/network/weights.js';
import { buildProblem } from '../../src/library/build-problem.js';
import { allPoints } from './problems.js';

const UNITS = Array.from({ length: 7 }, (_, k) => ({ k, most: 100 - 9 * k, fixed: 400 - 45 * k, price: 10 + 1.5 * k }));

/** Seven generators that meet a load. `order` shuffles the variables and rows, and the rows are named by position. */
export function dispatch(load, { order, prefix = '', sense = 'min', banned } = {}) {
  const shuffled = (list) => (order === undefined ? list : new Random(order).shuffled(list));
  const sign = sense === 'min' ? 1 : -1;
  const [on, output] = ['on', 'output'].map((stem) => (k) => `${prefix}${stem}${k}`);
  return buildProblem({
    sense,
    variables: shuffled(
      UNITS.flatMap(({ k, most, fixed, price }) => [
        { name: on(k), type: 'binary', cost: sign * fixed, upper: k === banned ? 0 : 1 },
        { name: output(k), upper: most, cost: sign * price },
      ]),
    ),
    rows: shuffled([
      { coefficients: UNITS.map(({ k }) => [output(k), 1]), lower: load, upper: load },
      ...UNITS.map(({ k, most }) => ({ coefficients: { [output(k)]: 1, [on(k)]: -most }, upper: 0 })),
    ]),
  });
}

/** The optimum by names, from every choice of units, each loaded in the order of price. */
export function bestDispatch(load, banned) {
  let best;
  for (const on of allPoints(UNITS.length)) {
    if (on[banned]) continue;
    let [left, cost] = [load, 0];
    const values = {};
    for (const { k, most, fixed, price } of UNITS) {
      const output = Math.min(left, on[k] * most);
      Object.assign(values, { [`on${k}`]: on[k], [`output${k}`]: output });
      left -= output;
      cost += on[k] * fixed + price * output;
    }
    if (left === 0 && !(best?.cost <= cost)) best = { cost, values };
  }
  return best;
}

export function solvedDispatch(load, options = {}) {
  const problem = dispatch(load, options);
  const { cost, values } = bestDispatch(load);
  const x = Float64Array.from(problem.variableNames, (name) => values[name.slice(options.prefix?.length ?? 0)]);
  return () => ({ problem, positives: [{ x, objective: cost }], negatives: [], infeasibleSubproblems: 0 });
}

export const LOADS = Array.from({ length: 40 }, (_, day) => 60 + 10 * day);

/** An untrained network that remembers the data set. */
export function modelRemembering(dataset, settings = {}) {
  const architecture = architectureOf({
    graph: 'mean-field',
    width: 8,
    rounds: 2,
    relaxationFeatures: false,
    ...settings,
  });
  const memories = remember(dataset, 1e6);
  return {
    loss: 'wce',
    architecture,
    features: featureNamesOf(architecture),
    origin: {},
    weights: initialWeights(architecture, new Random()),
    ...(memories.length > 0 && { memories }),
  };
}
