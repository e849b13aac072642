import { sumOf } from '../../base/mean.js';
import { binaryCosts, type Problem } from '../../problem/problem.js';
import { senseWarnings } from '../common/binary.js';
import type { Written } from '../format.js';
import { BQM_TYPE } from './reader.js';

/** Writes the third schema, which `from_serializable` reads. Spins stay spins. */
export function writeBqm(problem: Problem): Written {
  const { variableNames, terms, encoding } = problem;
  const { offset, linear, quadratic } = biasesOf(problem);
  const document = {
    type: BQM_TYPE,
    version: { bqm_schema: '3.0.0' },
    use_bytes: false,
    index_type: 'int32',
    bias_type: 'float64',
    num_variables: linear.length,
    num_interactions: quadratic.length,
    variable_labels: variableNames.map((name) => (/^(0|[1-9]\d{0,8})$/.test(name) ? Number(name) : name)),
    variable_type: encoding?.kind === 'spins' ? 'SPIN' : 'BINARY',
    offset,
    info: {},
    linear_biases: [...linear],
    quadratic_biases: [...quadratic],
    quadratic_head: [...terms.first],
    quadratic_tail: [...terms.second],
  };
  return { text: `${JSON.stringify(document)}\n`, warnings: senseWarnings(problem) };
}

function biasesOf(problem: Problem): { offset: number; linear: Float64Array; quadratic: Float64Array } {
  const { constant: offset, terms, encoding } = problem;
  const linear = binaryCosts(problem);
  const quadratic = terms.coefficient;
  if (encoding?.kind !== 'spins') return { offset, linear, quadratic };
  // A binary is (s + 1) / 2.
  const fields = linear.map((cost) => cost / 2);
  quadratic.forEach((coefficient, term) => {
    fields[terms.first[term]] += coefficient / 4;
    fields[terms.second[term]] += coefficient / 4;
  });
  return {
    offset: offset + sumOf(linear) / 2 + sumOf(quadratic) / 4,
    linear: fields,
    quadratic: quadratic.map((coefficient) => coefficient / 4),
  };
}
