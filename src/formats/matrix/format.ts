import type { ProblemFormat } from '../format.js';
import { parseMatrix } from './reader.js';

export const matrix: ProblemFormat = {
  title: 'dense matrix',
  extensions: ['csv', 'tsv'],
  sharedExtensions: ['csv', 'tsv', 'txt'],
  choices: ['sense', 'triangle'],
  parse: parseMatrix,
};
