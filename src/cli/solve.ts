import { availableParallelism } from 'node:os';
import { threadsUnderCap } from '../base/address-space.js';
import { assertOutputs, writeTextFile } from '../base/files/atomic-write.js';
import { assertCompressible } from '../base/files/compression.js';
import { assertOneStandardInput, inputNameOf } from '../base/files/text-file.js';
import { errorAt, InputError } from '../base/input-error.js';
import { readProblem } from '../formats/problem-file.js';
import type { ReadOptions } from '../formats/read-options.js';
import type { SolutionDialect } from '../formats/solution-dialects.js';
import { formatSolution, readSolution } from '../formats/solution-file.js';
import { readModel } from '../learning/model.js';
import { bestOf, gapBetween, resultOf } from '../library/outcome.js';
import { limitsWithDefault, type SolveThread } from '../library/solve-thread.js';
import type { SolveSettings } from '../methods/solve.js';
import type { Incumbent, Outcome } from '../problem/incumbents.js';
import { inSense, type Problem } from '../problem/problem.js';
import { threadsWithin } from '../problem/sharing.js';
import { UnsupportedProblem } from '../problem/unsupported.js';
import { EXIT } from './exit-codes.js';
import { interruptions } from './interruptions.js';
import { setAsideSolution } from './outdated-solution.js';

export interface SolveFlags extends ReadOptions, Omit<SolveSettings, 'model' | 'start' | 'limits'> {
  readonly model?: string;
  readonly timeLimit?: number;
  readonly iterations?: number;
  readonly start?: string;
  readonly parameter?: SolveSettings['parameters'];
  readonly log?: string;
  readonly out?: string;
  readonly outDir?: string;
  readonly dialect?: SolutionDialect;
  readonly json?: boolean;
}

export async function solveCommand(path: string, flags: SolveFlags, thread: SolveThread): Promise<number> {
  const file = inputNameOf(path);
  assertOneStandardInput([path, flags.start]);
  assertCompressible(flags.out ?? '');
  if (flags.solver === 'search') thread.warmUpSearch();
  const problem = readProblem(path, flags);
  const settings = settingsOf(flags);
  const start = flags.start === undefined ? undefined : readSolution(flags.start, problem);
  assertOutputs([flags.out, flags.log], [path, flags.model ?? '']);
  assertOutputs([flags.log], [flags.start ?? '']);
  const log = logFileOf(flags);
  const signals = interruptions();
  const onIncumbent = ({ time, objective }: Incumbent): void =>
    console.error(`${time.toFixed(3).padStart(9)} s  ${inSense(problem.sense, objective)}`);
  const outcome = await thread
    .solve(problem, { ...settings, threads: threadsFor(problem, flags), start, onIncumbent, onLog: log?.add }, signals)
    .catch((error: unknown) => {
      log?.write();
      if (error instanceof UnsupportedProblem) throw errorAt({ file }, error.message);
      if (flags.out !== undefined && !(error instanceof InputError)) setAsideSolution(flags.out, flags.start);
      throw error;
    })
    .finally(() => thread.close());
  const best = bestOf(outcome);
  sayRemarks(file, outcome);
  if (!signals.stop.aborted) sayIdleCores(flags, [outcome]);
  console.log(flags.json ? JSON.stringify(resultOf(problem, outcome)) : asText(problem, outcome, best));
  if (flags.out !== undefined && best) writeTextFile(flags.out, formatSolution(problem, best, flags.dialect));
  else if (flags.out !== undefined) setAsideSolution(flags.out, flags.start);
  log?.write();
  if (flags.strategy === 'dive' && outcome.status === 'unknown')
    console.error('The fixed variables may leave no solution. Try a lower --fix-ratio, or --strategy repair.');
  return best ? EXIT.done : EXIT.failed;
}

export function settingsOf(flags: SolveFlags): SolveSettings {
  const model = flags.model === undefined ? undefined : readModel(flags.model);
  return { ...flags, model, start: undefined, parameters: flags.parameter, limits: limitsWithDefault(flags) };
}

/** Gathers the lines for `--log`, if that is given. */
export function logFileOf({ log: file }: SolveFlags): { add: (line: string) => void; write: () => void } | undefined {
  if (file === undefined) return undefined;
  const lines: string[] = [];
  return { add: (line) => lines.push(`${line}\n`), write: () => writeTextFile(file, lines.join('')) };
}

export function sayRemarks(file: string, { notice, warning }: Outcome): void {
  if (notice !== undefined) console.error(`${file}: note: ${notice}`);
  if (warning !== undefined) console.error(`${file}: warning: ${warning}`);
}

/** The search takes every core that has memory for it. An iteration budget is to give the same result on any machine. */
export function threadsFor(problem: Problem, { threads, solver, iterations }: SolveFlags): number {
  if (threads !== undefined || solver !== 'search' || iterations !== undefined) return threads ?? 1;
  const wanted = Math.min(availableParallelism(), threadsWithin(process.availableMemory(), problem));
  return Math.max(1, threadsUnderCap(wanted, 1));
}

/** More threads would have helped only a solve that ran out of time. HiGHS has one, and the search takes them unasked. */
export function sayIdleCores(flags: SolveFlags, results: readonly { status: string }[]): void {
  const { threads = 1, solver, iterations } = flags;
  const cores = availableParallelism();
  const wasCutShort = results.some(({ status }) => status === 'feasible' || status === 'unknown');
  if (threads < cores && wasCutShort && iterations === undefined && solver !== 'highs' && solver !== 'search')
    console.error(`note: ${cores - threads} of ${cores} cores stayed idle; --threads ${cores} uses them all`);
}

export function asText({ sense }: Problem, { status, bound }: Outcome, best?: Incumbent): string {
  if (!best) return status === 'unknown' ? 'unknown: no solution was found' : status;
  const proved =
    bound === undefined || status === 'optimal'
      ? ''
      : `, bound ${inSense(sense, bound)}, gap ${Number((100 * gapBetween(best.objective, bound)).toPrecision(3))}%`;
  return `${status}, objective ${inSense(sense, best.objective)} (${sense})${proved}, found after ${best.time.toFixed(3)} s`;
}
