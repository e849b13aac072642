import type { Family } from './family.js';
import { cbqp, cqkp, qmkp } from './selection.js';

export const FAMILIES = { cbqp, cqkp, qmkp } satisfies Record<string, Family>;

export type FamilyName = keyof typeof FAMILIES;
