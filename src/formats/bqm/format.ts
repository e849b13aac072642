import { unconstrainedMisfit } from '../common/binary.js';
import type { ProblemFormat } from '../format.js';
import { parseBqm } from './reader.js';
import { writeBqm } from './writer.js';

export const bqm: ProblemFormat = {
  title: 'dimod',
  extensions: ['json'],
  sharedExtensions: ['json'],
  holdsSpins: true,
  parse: parseBqm,
  misfit: unconstrainedMisfit,
  write: writeBqm,
};
