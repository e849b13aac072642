import { errorAt } from '../../base/input-error.js';
import type { Problem } from '../../problem/problem.js';
import { productCountFault } from '../../problem/product-limit.js';
import { NumberLines } from '../common/number-lines.js';
import type { ProblemFormat } from '../format.js';
import { assignmentProblem, mostProductsOf } from './assignment.js';

/** Some copies have the best known value after n, or that and a bound. */
const LONGEST_HEADER = 3;

export const qaplib: ProblemFormat = {
  title: 'QAPLIB',
  extensions: [],
  sharedExtensions: ['dat', 'qap'],
  parse: parseQaplib,
};

/** Reads n and two matrices of n by n, whose rows may be wrapped in any way. */
function parseQaplib(text: string, file: string): Problem {
  const lines = new NumberLines(text, file);
  lines.advance();
  const n = lines.size(0, 'facilities');
  const wanted = 2 * n * n;
  const expected = `two matrices of ${n} by ${n}, which are ${wanted} numbers`;
  if (wanted > text.length) throw lines.error(`the file is too short for ${expected}; it may have been cut off`);
  const numbers = new Float64Array(wanted);
  let count = 0;
  const take = (from: number): void => {
    if (count + lines.cells.length - from > wanted)
      throw lines.error(`expected ${expected}, and this line goes past them`);
    for (let column = from; column < lines.cells.length; column++) numbers[count++] = lines.numberAt(column);
  };
  if (lines.cells.length > LONGEST_HEADER) take(1);
  while (lines.advance()) take(0);
  if (count < wanted) throw lines.error(`expected ${expected}, found ${count}; the file may have been cut off`);
  lines.comments.fixedSense('min', 'negate one matrix to maximise, and remove the comment');
  lines.comments.assertNoAmounts('in a QAPLIB file');
  const matrices = { n, a: numbers.subarray(0, n * n), b: numbers.subarray(n * n) };
  const fault = productCountFault(mostProductsOf(matrices));
  if (fault) throw errorAt({ file }, `with ${n} facilities, ${fault}`);
  return assignmentProblem(matrices);
}
