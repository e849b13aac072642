import type { ProblemFormat } from '../format.js';
import { parseMaxCut } from './reader.js';

export const maxcut: ProblemFormat = {
  title: 'max-cut',
  extensions: [],
  sharedExtensions: ['txt', 'mc', 'mtx', 'edges', 'edgelist'],
  choices: ['repeats'],
  parse: parseMaxCut,
};
