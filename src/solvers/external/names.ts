/** The solvers that are separate programs. */
export const PROGRAM_NAMES = ['scip', 'gurobi'] as const;

export type ProgramName = (typeof PROGRAM_NAMES)[number];

export function isProgram(name: string): name is ProgramName {
  return (PROGRAM_NAMES as readonly string[]).includes(name);
}
