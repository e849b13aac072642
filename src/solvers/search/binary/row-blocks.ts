import type { Budget } from '../../../base/budget.js';
import { remembered } from '../../../base/remembered.js';
import { isPureBinary, rowCount, type Problem } from '../../../problem/problem.js';
import { asReformulation } from '../../../problem/reformulation.js';
import { restrict } from '../../../problem/restrict.js';
import { columnsOf, membersOf } from '../../../problem/algebra/sparse.js';
import { fixingsOutside } from '../../lns.js';
import { SearchContext } from '../context.js';
import { defineStrategy, type Turn } from '../strategy.js';
import { MIN_BLOCK_SIZE, ROWS } from './tuning.js';
import { VectorTabuSearch } from './vector-tabu.js';

/** The vectorised tabu search on one block after another, with the rest fixed as in the incumbent. */
export const rowBlocks = defineStrategy({
  appliesTo: ({ problem }) => isPureBinary(problem) && rowCount(problem) > 1 && rowBlocksOf(problem).length > 1,
  role: 'improve',
  turnLength: 3,
  options: {
    moves: {
      meaning: 'The moves of one visit to a block, for each of its variables',
      default: 400,
      minimum: 1,
      maximum: 1e6,
      type: 'integer',
    },
    // Other strategies already search the blocks without a tilt.
    tilt: { meaning: 'The share of the rounds that overweight the linear costs', default: 0.7, minimum: 0, maximum: 1 },
  },
  create(context, { moves, tilt }) {
    const blocks = rowBlocksOf(context.problem);
    let visits = 0;
    return {
      work(slice: Budget): Turn {
        let iterations = 0;
        do {
          const block = blocks[visits++ % blocks.length];
          const visit = slice.portion({ iterations: Math.min(moves * block.size, slice.iterations - iterations) });
          iterations += searchBlock(context, block, tilt, visit);
        } while (!slice.isSpent(iterations));
        return { iterations };
      },
    };
  },
});

/** Gives the iterations that it used. */
function searchBlock(
  { problem, random, log }: SearchContext,
  block: Set<number>,
  tilt: number,
  budget: Budget,
): number {
  const best = log.best?.x as Float64Array;
  const restriction = restrict(problem, fixingsOutside(problem, block, best));
  if (!restriction) return 1;
  const part = asReformulation(restriction);
  const start = part.project(best);
  const context = new SearchContext(log.through(part), random, { budget, start });
  context.log.offer(start);
  return new VectorTabuSearch(context, part.problem, { tenure: 1, patience: 1, tilt }).work(budget).iterations;
}

/** The connected components of the rows that have many variables and few rows, such as the periods of a plan. */
export const rowBlocksOf = remembered((problem: Problem): Set<number>[] => {
  const columns = columnsOf(problem);
  const isSeen = new Uint8Array(rowCount(problem));
  const blocks: Set<number>[] = [];
  for (let first = 0; first < isSeen.length; first++) {
    if (isSeen[first]) continue;
    const rows = [first];
    const block = new Set<number>();
    isSeen[first] = 1;
    for (const row of rows) {
      for (const variable of membersOf(problem.rows, row)) {
        if (block.has(variable)) continue;
        block.add(variable);
        for (const other of membersOf(columns, variable)) {
          if (!isSeen[other]) rows.push(other);
          isSeen[other] = 1;
        }
      }
    }
    if (rows.length <= ROWS.maxOfAnyKind && block.size >= MIN_BLOCK_SIZE) blocks.push(block);
  }
  return blocks;
});
