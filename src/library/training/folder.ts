import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { assertOutputs } from '../../base/files/atomic-write.js';
import { isStream } from '../../base/files/file-identity.js';
import { isFolder } from '../../base/files/is-folder.js';
import { sizeOfFile } from '../../base/files/lookups.js';
import { errorAt, InputError } from '../../base/input-error.js';
import { filesByName, solutionFileBeside } from '../../formats/problem-files.js';
import type { ReadOptions } from '../../formats/read-options.js';
import { SOLVERS, type SolverName } from '../../solvers/registry.js';
import type { Candidate, Resources, TrainingPlan } from './plan.js';
import { TrainingRun, type RunSetting } from './run.js';

// What the two forms of `mbqp train` share: finding and reading the files, under the budget.

export interface FolderSettings extends ReadOptions {
  readonly out: string;
  /** A model to add the files to. */
  readonly from?: string;
  /** Seconds since the process started. */
  readonly timeBudget: number;
  readonly timeLimit: number;
  readonly solver: SolverName;
  readonly cacheDir: string;
  readonly jobs?: number;
}

export interface Listeners extends Pick<RunSetting, 'signal' | 'watch'> {
  readonly onPlan: (plan: TrainingPlan, files: Counts) => void;
  readonly onWarning: (warning: string) => void;
}

export interface Ending {
  /** Absent if no model was written. */
  readonly result?: TrainResult;
  readonly stop?: TrainingRun['stop'];
  readonly lacksSolutions?: boolean;
}

/** `known` counts the files that the model of `--from` has learned from already. */
export type Counts = Record<'found' | 'train' | 'validation' | 'test' | 'withSolutions', number> & { known?: number };

/** What `mbqp train --json` prints. */
export interface TrainResult extends Pick<TrainingPlan, 'trialTime' | 'collectionTime' | 'trainingTime'> {
  readonly model: string;
  readonly solver: SolverName;
  /** Null if the solver did best without the model. */
  readonly strategy: string | null;
  /** Whether trials chose the strategy. If not, it is the model's default. */
  readonly isValidated: boolean;
  readonly remembered: number;
  /** Null if there was no test, or it did not finish. */
  readonly verdict: string | null;
  readonly files: Counts;
  readonly seconds: number;
  readonly warnings: readonly string[];
  readonly artifacts: string;
}

/** What a call of a solver takes beyond its time limit. A separate program must start and read the problem. */
const START_UP = { builtIn: 0.15, program: 1 };
/** The run is stopped this long before the budget ends, so that a model that is ready can still be written. */
const TIME_TO_CLOSE = { seconds: 3, share: 0.1 };

export function candidatesIn(folder: string, formatName?: string): Candidate[] {
  if (!isFolder(folder)) throw errorAt({ file: folder }, 'is not a folder');
  return [...filesByName([folder], formatName)].map(([name, file]) => ({
    name,
    file,
    bytes: sizeOfFile(file),
    solutionFile: solutionFileBeside(file),
  }));
}

/** Checks that no file of the user's would be overwritten, and starts the clock. */
export function startRun(
  found: readonly Candidate[],
  { out, timeBudget, timeLimit, solver, cacheDir, jobs = Infinity }: FolderSettings,
  listeners: Listeners,
): { run: TrainingRun; resources: Resources; artifacts: string } {
  const artifacts = `${isStream(out) ? 'model' : out.replace(/\.json(\.gz)?$/i, '')}.artifacts`;
  assertOutputs(
    [out, join(artifacts, 'verdict.txt')],
    found.flatMap(({ file, solutionFile = file }) => [file, solutionFile]),
  );
  // More jobs than cores would add no time to the budget, and would spoil the timed trials.
  const cores = Math.min(jobs, availableParallelism());
  const startUp = SOLVERS[solver].isProgram ? START_UP.program : START_UP.builtIn;
  const seconds = timeBudget - Math.min(TIME_TO_CLOSE.seconds, TIME_TO_CLOSE.share * timeBudget) - process.uptime();
  const run = new TrainingRun({ ...listeners, flags: { cacheDir, artifactsDir: artifacts, jobs: cores }, seconds });
  return { run, resources: { timeBudget, timeLimit, cores, startUp }, artifacts };
}

/** Comes first and alone, as the plan must know which solutions are sound. Gives a warning for each of the others. */
export async function readFiles(files: readonly Candidate[], run: TrainingRun, params: object): Promise<string[]> {
  await run.upTo('instances', { files: files.map(({ file }) => file), ...params });
  if (run.failures.size > 0)
    throw new InputError('Mend or remove the files that could not be read. The others are cached.');
  return files.flatMap(({ name, solutionFile }) => {
    const fault = run.factsOf(name).solutionFault;
    return fault === undefined ? [] : `${solutionFile}${fault}; the solution is not used`;
  });
}
