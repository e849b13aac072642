import { errorAt } from '../../base/input-error.js';
import { ProblemBuilder } from '../../problem/builder.js';
import type { Problem } from '../../problem/problem.js';
import { addBinaryProduct } from '../common/binary.js';
import type { ProblemFormat } from '../format.js';
import type { ReadOptions } from '../read-options.js';
import { readSquare } from './square.js';

const ASK_FOR_SENSE = "a matrix does not say whether x'Qx is minimised or maximised: give --sense min or --sense max";
const ASK_FOR_TRIANGLE =
  'only one triangle has entries: give --triangle as-is if each counts once, ' +
  'or --triangle mirror if it is half of a symmetric matrix and each counts twice';

export const matrix: ProblemFormat = {
  title: 'dense matrix',
  extensions: ['csv', 'tsv'],
  sharedExtensions: ['csv', 'tsv', 'txt'],
  choices: ['sense', 'triangle'],
  parse: parseMatrix,
};

/** Reads a square matrix Q, for the objective x'Qx over binaries. */
function parseMatrix(text: string, file: string, options: ReadOptions): Problem {
  const { names, rows, isReordered, comments } = readSquare(text, file);
  const { triangle } = options;
  const sense = comments.sense(options.sense, undefined);
  comments.vartype(['binary']);
  const hasUpper = rows.some((row, i) => row.subarray(i + 1).some(Boolean));
  const hasLower = rows.some((row, i) => row.subarray(0, i).some(Boolean));
  // A triangle whose columns were shuffled shows in that no entry has a mirror image.
  const hasMirror = (): boolean => rows.some((row, i) => row.some((value, j) => j > i && value && rows[j][i]));
  const hasBoth = hasUpper && hasLower && (!isReordered || hasMirror());
  const hasOne = (hasUpper || hasLower) && !hasBoth;
  const questions = [!sense && ASK_FOR_SENSE, hasOne && !triangle && ASK_FOR_TRIANGLE].filter(Boolean);
  if (!sense || questions.length > 0) throw errorAt({ file }, questions.join('; and '));
  if (triangle === 'mirror' && hasBoth)
    throw errorAt({ file }, '--triangle mirror does not apply, as both triangles have entries');
  const factor = triangle === 'mirror' ? 2 : 1;
  const builder = new ProblemBuilder();
  builder.sense = sense;
  for (const name of names) builder.addBinary(name);
  rows.forEach((row, i) => {
    for (let j = i; j < row.length; j++) {
      const value = i === j ? row[i] : factor * (row[j] + rows[j][i]);
      if (value !== 0) addBinaryProduct(builder, i, j, value);
    }
  });
  return comments.withAmounts(builder.build());
}
