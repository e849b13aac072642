import { CONSTANT_NAME } from '../common/folding.js';
import { OBJECTIVE_NAME, withPortableNames, withSplitRows } from '../common/portable.js';
import type { ProblemFormat } from '../format.js';
import { hasPairedBrackets, TYPESET } from './doubts.js';
import { keywordAt } from './keywords.js';
import { parseLp } from './reader.js';
import { formatLp } from './writer.js';

const RESERVED_WORDS = /^(free|inf(inity)?|nan|subject|such|to|that|lazy|user|genconstrs?)$/i;

export const lp: ProblemFormat = {
  title: 'LP',
  extensions: ['lp', 'rlp'],
  dialects: ['cplex'],
  parse: parseLp,
  write(original) {
    // Readers do not agree on the syntax of a range.
    const split = withSplitRows(original, (lower, upper) => lower !== upper && Number.isFinite(upper - lower));
    const { problem, warnings } = withPortableNames(split, {
      mend: mendName,
      // CPLEX reads "3 e1" as 30.
      misleading: /^e(?![a-df-z_])/i,
      longest: 240,
      reservedVariables: original.constant === 0 ? [] : [CONSTANT_NAME],
      reservedRows: [OBJECTIVE_NAME],
    });
    return { text: formatLp(problem), warnings };
  },
};

function mendName(name: string): string {
  // SCIP takes no square brackets, and CPLEX neither / nor |.
  const plain = name
    .replaceAll('[', '(')
    .replaceAll(']', ')')
    .replace(/[\s+\-*^<>=:/|\\\p{Cc}]/gu, '_')
    .replace(new RegExp(TYPESET, 'gu'), '_');
  if (!hasPairedBrackets(plain)) return mendName(plain.replace(/[()]/g, '_'));
  return /^([\d.,;]|$)/.test(plain) || RESERVED_WORDS.test(plain) || keywordAt(plain, 0) ? `_${plain}` : plain;
}
