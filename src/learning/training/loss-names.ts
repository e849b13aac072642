export const LOSS_NAMES = ['wce', 'cl', 'cl+wce'] as const;

export type LossName = (typeof LOSS_NAMES)[number];
