import { assertWritable, writeAtomically } from '../files/atomic-write.js';
import { errorAt } from '../files/input-error.js';
import { readProblem } from '../formats/problem-file.js';
import { formatSolution } from '../formats/solution-file.js';
import { readModel } from '../learning/model.js';
import type { Incumbent, Outcome } from '../problem/incumbents.js';
import { inSense, type Problem } from '../problem/problem.js';
import { UnsupportedProblem } from '../problem/unsupported.js';
import { solve, type SolveSettings } from '../solve.js';
import { EXIT } from './exit-codes.js';

export interface SolveFlags extends Pick<SolveSettings, 'solver' | 'method' | 'fixRatio' | 'seed' | 'threads'> {
  readonly model?: string;
  readonly timeLimit?: number;
  readonly iterations?: number;
  readonly out?: string;
  readonly json?: boolean;
}

const USUAL_TIME_LIMIT = 10;

export async function solveCommand(file: string, flags: SolveFlags): Promise<number> {
  const { iterations, timeLimit: seconds = iterations ? undefined : USUAL_TIME_LIMIT } = flags;
  const problem = readProblem(file);
  const model = flags.model === undefined ? undefined : readModel(flags.model);
  if (flags.out !== undefined) assertWritable(flags.out);
  const onIncumbent = ({ time, objective }: Incumbent): void =>
    console.error(`${time.toFixed(3).padStart(9)} s  ${inSense(problem.sense, objective)}`);
  const outcome = await solve(problem, { ...flags, model, limits: { seconds, iterations }, onIncumbent }).catch(
    (error: unknown) => {
      throw error instanceof UnsupportedProblem ? errorAt({ file }, error.message) : error;
    },
  );
  const best = outcome.status === 'unbounded' ? undefined : outcome.incumbents.at(-1);
  console.log(flags.json ? JSON.stringify(asJson(problem, outcome, best)) : asText(problem, outcome, best));
  if (!best) {
    if (model && outcome.status === 'unknown')
      console.error('The fixed variables may leave no solution. Try a lower --fix-ratio.');
    return EXIT.failed;
  }
  if (flags.out !== undefined) writeAtomically(flags.out, formatSolution(problem, best));
  return EXIT.done;
}

function asJson({ sense, variableNames }: Problem, { status, incumbents }: Outcome, best?: Incumbent): object {
  return {
    status,
    sense,
    objective: best ? inSense(sense, best.objective) : null,
    solution: best ? Object.fromEntries(variableNames.map((name, variable) => [name, best.x[variable]])) : {},
    trace: incumbents.map(({ time, objective }) => ({ time, objective: inSense(sense, objective) })),
  };
}

function asText({ sense }: Problem, { status }: Outcome, best?: Incumbent): string {
  if (!best) return status === 'unknown' ? 'unknown: no solution was found' : status;
  return `${status}, objective ${inSense(sense, best.objective)} (${sense}), found after ${best.time.toFixed(3)} s`;
}
