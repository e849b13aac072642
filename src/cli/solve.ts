import { availableParallelism } from 'node:os';
import { assertOutputs, writeTextFile } from '../base/files/atomic-write.js';
import { assertCompressible } from '../base/files/compression.js';
import { assertOneStandardInput, inputNameOf } from '../base/files/text-file.js';
import { errorAt, InputError } from '../base/input-error.js';
import { readProblem } from '../formats/problem-file.js';
import type { ReadOptions } from '../formats/read-options.js';
import type { SolutionDialect } from '../formats/solution-dialects.js';
import { formatSolution, readSolution } from '../formats/solution-file.js';
import { readModel } from '../learning/model.js';
import { bestOf, resultOf } from '../library/outcome.js';
import { limitsWithDefault, SolveThread } from '../library/solve-thread.js';
import type { SolveSettings } from '../methods/solve.js';
import type { Incumbent, Outcome } from '../problem/incumbents.js';
import { inSense, type Problem } from '../problem/problem.js';
import { UnsupportedProblem } from '../problem/unsupported.js';
import { EXIT } from './exit-codes.js';
import { setAsideSolution } from './outdated-solution.js';

export interface SolveFlags
  extends
    ReadOptions,
    Pick<
      SolveSettings,
      | 'solver'
      | 'method'
      | 'backend'
      | 'strategy'
      | 'fixRatio'
      | 'radius'
      | 'steps'
      | 'formulation'
      | 'seed'
      | 'threads'
    > {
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

const SAME_SIGNAL_MS = 100;

export async function solveCommand(path: string, flags: SolveFlags): Promise<number> {
  const file = inputNameOf(path);
  assertOneStandardInput([path, flags.start]);
  assertCompressible(flags.out ?? '');
  const thread = new SolveThread();
  if (flags.solver === 'search') thread.warmUpSearch();
  const problem = readProblem(path, flags);
  const model = flags.model === undefined ? undefined : readModel(flags.model);
  const start = flags.start === undefined ? undefined : readSolution(flags.start, problem);
  assertOutputs([flags.out, flags.log], [path, flags.model ?? '']);
  assertOutputs([flags.log], [flags.start ?? '']);
  const log: string[] = [];
  const writeLog = (): void => {
    if (flags.log !== undefined) writeTextFile(flags.log, log.join(''));
  };
  const signals = interruptions();
  const outcome = await thread
    .solve(
      problem,
      {
        ...settingsOf(flags),
        model,
        start,
        onIncumbent: ({ time, objective }) =>
          console.error(`${time.toFixed(3).padStart(9)} s  ${inSense(problem.sense, objective)}`),
        onLog: (line) => {
          if (flags.log !== undefined) log.push(`${line}\n`);
        },
      },
      signals,
    )
    .catch((error: unknown) => {
      writeLog();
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
  writeLog();
  if (!best) {
    if (flags.strategy === 'dive' && outcome.status === 'unknown')
      console.error('The fixed variables may leave no solution. Try a lower --fix-ratio, or --strategy repair.');
    return EXIT.failed;
  }
  return EXIT.done;
}

export function settingsOf(flags: SolveFlags): SolveSettings {
  return {
    ...flags,
    model: undefined,
    start: undefined,
    parameters: flags.parameter,
    limits: limitsWithDefault(flags),
  };
}

export function sayRemarks(file: string, { notice, warning }: Outcome): void {
  if (notice !== undefined) console.error(`${file}: note: ${notice}`);
  if (warning !== undefined) console.error(`${file}: warning: ${warning}`);
}

/** More threads would have helped only a solve that ran out of time, and HiGHS has one. */
export function sayIdleCores(flags: SolveFlags, results: readonly { status: string }[]): void {
  const { threads = 1, solver, iterations } = flags;
  const cores = availableParallelism();
  const wasCutShort = results.some(({ status }) => status === 'feasible' || status === 'unknown');
  if (threads < cores && wasCutShort && iterations === undefined && solver !== 'highs')
    console.error(`note: ${cores - threads} of ${cores} cores stayed idle; --threads ${cores} uses them all`);
}

/** The first Ctrl-C stops the solver, and the second does not wait for it. */
export function interruptions(): { stop: AbortSignal; abandon: AbortSignal } {
  const stop = new AbortController();
  const abandon = new AbortController();
  let stoppedAt = Infinity;
  const onSignal = (): void => {
    // One Ctrl-C comes twice if the process that started this one passes it on.
    if (performance.now() - stoppedAt > SAME_SIGNAL_MS) abandon.abort();
    stoppedAt = Math.min(stoppedAt, performance.now());
    stop.abort();
  };
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, onSignal);
  return { stop: stop.signal, abandon: abandon.signal };
}

export function asText({ sense }: Problem, { status, bound }: Outcome, best?: Incumbent): string {
  if (!best) return status === 'unknown' ? 'unknown: no solution was found' : status;
  const proved = bound === undefined || status === 'optimal' ? '' : `, bound ${inSense(sense, bound)}`;
  return `${status}, objective ${inSense(sense, best.objective)} (${sense})${proved}, found after ${best.time.toFixed(3)} s`;
}
