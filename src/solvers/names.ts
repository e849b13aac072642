export const SOLVER_NAMES = ['search', 'highs', 'scip', 'gurobi'] as const;

export type SolverName = (typeof SOLVER_NAMES)[number];

/** How SCIP treats products of binaries: as new variables under linear rows, or as they are. */
export const FORMULATIONS = ['linear', 'nonlinear'] as const;

export type Formulation = (typeof FORMULATIONS)[number];
