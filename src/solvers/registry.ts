import type { ProgramSpec } from './external/program.js';
import type { Solver, SolverSettings } from './solver.js';

/** What the file of a solver exports. */
interface SolverModule {
  readonly createSolver: (settings: SolverSettings) => Solver | Promise<Solver>;
  /** How to find and install it, if it is a separate program. */
  readonly program?: ProgramSpec;
  /** The version of the library behind a built-in solver. Without one, it has the version of mbqp. */
  readonly libraryVersion?: () => Promise<string>;
}

/** What must be known of a solver before its file is loaded. */
interface SolverEntry {
  load(): Promise<SolverModule>;
  /** Whether its file exports a `program`. */
  readonly isProgram?: boolean;
  /** The ways in which it can treat products, the default first. */
  readonly formulations?: readonly string[];
}

// Each solver is hashed alone, with its line, so a change to one reruns only the tasks that call it.
// The rest of this file is in no hash, and must hold nothing that could change a result.
const ENTRIES = {
  search: { load: () => import('./search/solver.js') },
  highs: { load: () => import('./outer/solver.js') },
  scip: { load: () => import('./external/scip/solver.js'), isProgram: true, formulations: ['linear', 'nonlinear'] },
  gurobi: { load: () => import('./external/gurobi.js'), isProgram: true },
} satisfies Record<string, SolverEntry>;

export type SolverName = keyof typeof ENTRIES;

export const SOLVERS: Readonly<Record<SolverName, SolverEntry>> = ENTRIES;
export const SOLVER_NAMES = Object.keys(SOLVERS) as SolverName[];
export const PROGRAM_NAMES = SOLVER_NAMES.filter((name) => SOLVERS[name].isProgram);
export const FORMULATIONS = [...new Set(SOLVER_NAMES.flatMap((name) => SOLVERS[name].formulations ?? []))];

/** Loading is part of starting the program, so it is done before a method's clock starts. */
export async function loadSolver(name: SolverName, settings: SolverSettings = {}): Promise<Solver> {
  const { createSolver } = await SOLVERS[name].load();
  return createSolver(settings);
}

/** Nothing for a built-in solver. */
export async function programOf(name: SolverName): Promise<ProgramSpec | undefined> {
  return SOLVERS[name].isProgram ? (await SOLVERS[name].load()).program : undefined;
}
