import { counted } from '../../base/counted.js';
import { errorAt } from '../../base/input-error.js';
import { ProblemBuilder } from '../../problem/builder.js';
import type { Problem } from '../../problem/problem.js';
import { addBinaryProduct } from '../common/binary.js';
import { NumberLines } from '../common/number-lines.js';
import { Pairs } from '../common/pairs.js';
import type { ProblemFormat } from '../format.js';
import type { ReadOptions } from '../read-options.js';

const ASK_FOR_SENSE =
  "the file lacks OR-Library's first line, the number of problems, so it could be of either sense; " +
  'give --sense min, as for Biq Mac, or --sense max, as for OR-Library and MQLib; QOBLIB minimises';

export const orlib: ProblemFormat = {
  title: 'OR-Library',
  extensions: [],
  sharedExtensions: ['txt'],
  choices: ['sense', 'triangle', 'repeats', 'pick'],
  parse: parseOrLibrary,
};

/** Reads Beasley's bqp files: x'Qx is maximised, and an entry of the symmetric Q stands for its mirror image too. */
function parseOrLibrary(text: string, file: string, options: ReadOptions): Problem {
  const lines = new NumberLines(text, file);
  lines.advance();
  const isCounted = lines.cells.length === 1;
  const count = isCounted ? lines.size(0, 'problems') : 1;
  if (isCounted) lines.advance();
  const { pick = 1 } = options;
  let picked: { size: number; pairs: Pairs } | undefined;
  for (let number = 1; number <= count; number++) {
    const matrix = readMatrix(lines, number === pick);
    if (number === pick) picked = matrix;
  }
  if (lines.cells.length > 0) throw lines.unexpected('no more entries than the header says');
  if (!picked || (count > 1 && options.pick === undefined))
    throw errorAt({ file }, `holds ${counted(count, 'problem')}; choose with --pick, from 1 to ${count}`);
  const { comments } = lines;
  comments.vartype(['binary']);
  if (count > 1) comments.assertNoAmounts('in a file of several problems');
  const sense = comments.sense(options.sense, isCounted ? 'max' : undefined);
  if (!sense) throw errorAt({ file }, ASK_FOR_SENSE);
  const builder = new ProblemBuilder();
  builder.sense = sense;
  const factor = options.triangle === 'as-is' ? 1 : 2;
  picked.pairs
    .enter(builder, picked.pairs.numbersUpTo(picked.size), options)
    .forEach((i, j, value) => addBinaryProduct(builder, i, j, i === j ? value : factor * value));
  return comments.withAmounts(builder.build());
}

/** Starts on a problem's header, and ends on the line after its entries. */
function readMatrix(lines: NumberLines, isWanted: boolean): { size: number; pairs: Pairs } {
  if (lines.cells.length !== 2) {
    const hint = lines.cells.length > 3 ? ' (a dense matrix needs --format matrix)' : '';
    throw lines.unexpected(`a problem's numbers of variables and of entries${hint}`);
  }
  const size = lines.size(0, 'variables');
  const entries = lines.whole(1, 'the number of entries');
  const pairs = new Pairs(lines);
  for (let entry = 1; entry <= entries; entry++) {
    lines.advance();
    lines.assertCells(3, `entry ${entry} of ${entries}: a row, a column and a value`);
    if (isWanted) pairs.read("a variable's number");
  }
  lines.advance();
  return { size, pairs };
}
