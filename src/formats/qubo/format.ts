import { unconstrainedMisfit } from '../common/binary.js';
import type { ProblemFormat } from '../format.js';
import { parseQubo } from './reader.js';
import { writeQubo } from './writer.js';

export const qubo: ProblemFormat = {
  title: 'qbsolv',
  extensions: ['qubo'],
  choices: ['sense', 'repeats'],
  parse: parseQubo,
  misfit: unconstrainedMisfit,
  write: writeQubo,
};
