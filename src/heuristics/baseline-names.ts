export const BASELINE_NAMES = ['solver', 'relax-search', 'degree', 'search'] as const;

export type BaselineName = (typeof BASELINE_NAMES)[number];
