export const SOLVER_NAMES = ['search', 'highs'] as const;

export type SolverName = (typeof SOLVER_NAMES)[number];
