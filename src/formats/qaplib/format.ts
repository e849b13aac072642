import type { ProblemFormat } from '../format.js';
import { parseQaplib } from './reader.js';

export const qaplib: ProblemFormat = {
  title: 'QAPLIB',
  extensions: [],
  sharedExtensions: ['dat', 'qap'],
  parse: parseQaplib,
};
