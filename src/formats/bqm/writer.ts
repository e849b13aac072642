import { sumOf } from '../../base/mean.js';
import { binaryCosts, type Problem } from '../../problem/problem.js';
import { senseWarnings } from '../common/binary.js';
import type { Written } from '../format.js';
import { BQM_TYPE } from './reader.js';

interface Biases {
  readonly offset: number;
  readonly linear: Float64Array;
  readonly quadratic: Float64Array;
}

/** Writes the third schema, which `from_serializable` reads. Spins stay spins. */
export function writeBqm(problem: Problem): Written {
  const { variableNames, constant, terms, encoding } = problem;
  const ofBinaries = { offset: constant, linear: binaryCosts(problem), quadratic: terms.coefficient };
  const { offset, linear, quadratic } = encoding?.kind === 'spins' ? ofSpins(ofBinaries, problem) : ofBinaries;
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

/** A binary is (s + 1) / 2. */
function ofSpins({ offset, linear, quadratic }: Biases, { terms }: Problem): Biases {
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
