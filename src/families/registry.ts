import type { Family } from './family.js';
import { portfolio } from './portfolio.js';
import { cbqp, cqkp, qmkp } from './profits.js';
import { wflop } from './wflop.js';

export const FAMILIES = { cbqp, cqkp, qmkp, wflop, portfolio } satisfies Record<string, Family>;

export type FamilyName = keyof typeof FAMILIES;
