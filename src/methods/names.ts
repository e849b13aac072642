export const BASELINE_NAMES = ['solver', 'rens', 'undercover', 'relax-search', 'surco', 'degree', 'search'] as const;

export type BaselineName = (typeof BASELINE_NAMES)[number];

/** What is done with a prediction: the paper's diving, diving with repair, or Predict-and-Search. */
export const STRATEGIES = ['dive', 'repair', 'pas'] as const;

export type Strategy = (typeof STRATEGIES)[number];
