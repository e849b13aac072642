import type { ProblemFormat } from '../format.js';
import { parseOpb } from './reader.js';
import { opbMisfit, writeOpb } from './writer.js';

export const opb: ProblemFormat = {
  title: 'OPB',
  extensions: ['opb'],
  parse: parseOpb,
  misfit: opbMisfit,
  write: writeOpb,
};
