import { isPureBinary, type Problem } from '../../problem/problem.js';
import { valuesAt } from '../../problem/restrict.js';
import { linesOfEntries } from '../../problem/sparse.js';
import type { Expectation } from './expectation.js';
import { rowWeightsOf } from './expected-features.js';
import type { Graph, Links } from './graph-types.js';
import { clamped, over } from './scaling.js';

/** So far, in typical costs, may a cost be from 0. A few huge ones would drown the rest. */
const MAX_COST = 20;

/** The links and rows of the mean-field network, scaled so that its sums are changes of costs and of activities. */
export function meanFieldParts(
  problem: Problem,
  expectation: Expectation,
): Pick<Graph, 'rowFeatures' | 'terms' | 'entries' | 'meanField'> {
  const { box, even, pricedCosts, scale } = expectation;
  const { features, inward, outward } = rowWeightsOf(problem, expectation);
  return {
    rowFeatures: features,
    terms: termLinks(problem),
    entries: { features: inward, from: problem.rows.index, to: linesOfEntries(problem.rows) },
    meanField: {
      toChange: {
        factors: new Float32Array(box.range),
        shifts: new Float32Array(even.chances.map((chance, k) => -chance * box.range[k])),
      },
      toCost: {
        factors: new Float32Array(over(box.range, scale)),
        shifts: new Float32Array(pricedCosts.map((cost) => clamped(cost / scale, MAX_COST))),
      },
      outward,
    },
  };
}

/** The square of a continuous variable is a link to itself. */
function termLinks(problem: Problem): Links {
  const { first, second, coefficient } = problem.terms;
  if (isPureBinary(problem)) return { features: new Float32Array(coefficient), from: first, to: second };
  const squared = [...problem.diagonal.keys()].filter((k) => !problem.isBinary[k] && problem.diagonal[k] !== 0);
  const count = first.length + squared.length;
  const links = { features: new Float32Array(count), from: new Int32Array(count), to: new Int32Array(count) };
  links.features.set(coefficient);
  links.features.set(valuesAt(problem.diagonal, squared), first.length);
  links.from.set(first);
  links.from.set(squared, first.length);
  links.to.set(second);
  links.to.set(squared, first.length);
  return links;
}
