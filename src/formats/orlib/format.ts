import type { ProblemFormat } from '../format.js';
import { parseOrLibrary } from './reader.js';

export const orlib: ProblemFormat = {
  title: 'OR-Library',
  extensions: [],
  sharedExtensions: ['txt'],
  choices: ['sense', 'triangle', 'repeats', 'pick'],
  parse: parseOrLibrary,
};
