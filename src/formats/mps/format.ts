import { OBJECTIVE_NAME, withPortableNames, withSplitRows, type NameRules } from '../common/portable.js';
import type { ProblemFormat } from '../format.js';
import { parseMps } from './reader.js';
import { fitNumber, formatMps } from './writer.js';

/** HiGHS takes these for headings even when they are indented, and a set's name for the row or column that shares it. */
const TAKEN = {
  misleading: /^(NAME|OBJSENSE|QSECTION|QCMATRIX|CSECTION)$/i,
  reservedVariables: ['BOUND'],
  reservedRows: [OBJECTIVE_NAME, 'RHS', 'RANGE'],
};
const FREE_NAMES: NameRules = {
  mend: (name) => name.replace(/[\s\p{Cc}]|^[$*']|^$/gu, '_'),
  longest: 240,
  ...TAKEN,
};
const FIXED_NAMES: NameRules = {
  mend: (name) => name.replace(/[^!-~]|^[$*']|^$/gu, '_'),
  longest: 8,
  ...TAKEN,
};

export const mps: ProblemFormat = {
  title: 'MPS',
  extensions: ['mps', 'qps', 'rew'],
  dialects: ['free', 'fixed'],
  parse: parseMps,
  write(original, dialect) {
    const isFixed = dialect === 'fixed';
    // The format cannot state an empty range.
    const split = withSplitRows(original, (lower, upper) => lower > upper);
    const { problem, warnings } = withPortableNames(split, isFixed ? FIXED_NAMES : FREE_NAMES);
    let rounded = 0;
    const fitted = (value: number): string => {
      const text = fitNumber(value);
      if (Number(text) !== value) rounded++;
      return text;
    };
    const text = formatMps(problem, isFixed ? fitted : String);
    if (rounded > 0) warnings.push(`${rounded} of the numbers were rounded to the 12 characters of the fixed format.`);
    return { text, warnings };
  },
};
