import { withPortableNames, type NameRules } from '../common/portable.js';
import type { ProblemFormat } from '../format.js';
import { parseQplib } from './reader.js';
import { formatQplib } from './writer.js';

const NAMES: NameRules = { mend: (name) => name.replace(/\s|^$/g, '_'), longest: Infinity };

export const qplib: ProblemFormat = {
  title: 'QPLIB',
  extensions: ['qplib'],
  dialects: ['current', '2018'],
  parse: parseQplib,
  write(original, dialect) {
    const { problem, warnings } = withPortableNames(original, NAMES);
    return { text: formatQplib(problem, dialect === '2018' ? dialect : 'current'), warnings };
  },
};
