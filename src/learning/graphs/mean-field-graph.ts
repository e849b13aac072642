import { joined } from '../../base/joined.js';
import { isPureBinary, type Problem, type Terms } from '../../problem/problem.js';
import { valuesAt } from '../../problem/restrict.js';
import { linesOfEntries } from '../../problem/algebra/sparse.js';
import { expectationOf, type Expectation } from './expectation.js';
import { rowWeightsOf } from './expected-features.js';
import { shiftBy, type Graph, type Links } from './graph-types.js';
import { clamped } from './scaling.js';

/** Scaled costs are clamped to this size, so that a few outliers do not dominate. */
const MAX_COST = 20;
/** The same for a product's coefficient. Only a product of variables with probabilities near 0 or 1 reaches it. */
const MAX_PRODUCT = 1000;

/**
 * The links and rows of the mean-field network, scaled so that its sums are changes of costs and of activities. Ranges
 * and units are multiplied out here, as in the network's single precision they could overflow.
 */
export function meanFieldParts(problem: Problem): Pick<Graph, 'rowFeatures' | 'terms' | 'entries' | 'meanField'> {
  const expectation = expectationOf(problem);
  const { even, pricedCosts, scale } = expectation;
  const { features, inward, outward } = rowWeightsOf(expectation);
  return {
    rowFeatures: features,
    terms: termLinks(termsWithSquares(problem), expectation),
    entries: { features: inward, from: problem.rows.index, to: linesOfEntries(problem.rows) },
    meanField: {
      toChange: shiftBy(new Float32Array(even.chances.map((chance) => -chance))),
      toCost: shiftBy(new Float32Array(pricedCosts.map((cost) => clamped(cost / scale, MAX_COST)))),
      outward,
    },
  };
}

function termLinks({ first, second, coefficient }: Terms, { box: { range }, scale }: Expectation): Links {
  const features = new Float32Array(coefficient.length);
  for (let term = 0; term < features.length; term++) {
    const size = (coefficient[term] * range[first[term]] * range[second[term]]) / scale;
    features[term] = Math.abs(size) < MAX_PRODUCT ? size : Math.sign(size) * MAX_PRODUCT;
  }
  return { features, from: first, to: second };
}

/** Adds a self-loop for the square of each continuous variable. */
function termsWithSquares(problem: Problem): Terms {
  if (isPureBinary(problem)) return problem.terms;
  const { first, second, coefficient } = problem.terms;
  const squared = [...problem.diagonal.keys()].filter((k) => !problem.isBinary[k] && problem.diagonal[k] !== 0);
  const squares = valuesAt(problem.diagonal, squared);
  return { first: joined(first, squared), second: joined(second, squared), coefficient: joined(coefficient, squares) };
}
