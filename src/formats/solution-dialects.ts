/** The ways in which a solution can be written, the default first. */
export const SOLUTION_DIALECTS = ['gurobi', 'scip', 'qplib', 'highs', 'cplex'] as const;

export type SolutionDialect = (typeof SOLUTION_DIALECTS)[number];
