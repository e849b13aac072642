import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { assertOutputs, writeTextFile } from '../../base/files/atomic-write.js';
import { isStream } from '../../base/files/file-identity.js';
import { isFolder } from '../../base/files/is-folder.js';
import { sizeOfFile } from '../../base/files/lookups.js';
import { errorAt, InputError } from '../../base/input-error.js';
import { sumOf } from '../../base/mean.js';
import { filesByName, solutionFileBeside } from '../../formats/problem-files.js';
import { readOptionsIn, type ReadOptions } from '../../formats/read-options.js';
import { NO_MODEL, readModel, type Model } from '../../learning/model.js';
import { strategyFor } from '../../methods/solve.js';
import { loadSolver, SOLVERS, type SolverName } from '../../solvers/registry.js';
import { FEWEST_FILES, filesToRead, planTraining, type Candidate, type Resources, type TrainingPlan } from './plan.js';
import { TrainingRun, type RunSetting } from './run.js';

export interface FolderSettings extends ReadOptions {
  readonly out: string;
  /** Seconds since the process started. */
  readonly timeBudget: number;
  readonly timeLimit: number;
  readonly solver: SolverName;
  readonly cacheDir: string;
  readonly jobs?: number;
}

interface Listeners extends Pick<RunSetting, 'signal' | 'watch'> {
  readonly onPlan: (plan: TrainingPlan, files: Counts) => void;
  readonly onWarning: (warning: string) => void;
}

export interface Ending {
  /** Absent if no model was written. */
  readonly result?: TrainResult;
  readonly stop?: TrainingRun['stop'];
  readonly lacksSolutions?: boolean;
}

export type Counts = Record<'found' | 'train' | 'validation' | 'test' | 'withSolutions', number>;

/** What `mbqp train --json` prints. */
export interface TrainResult extends Pick<TrainingPlan, 'trialTime' | 'collectionTime' | 'trainingTime'> {
  readonly model: string;
  readonly solver: SolverName;
  /** Null if the solver did best without the model. */
  readonly strategy: string | null;
  /** Whether trials chose the strategy. If not, it is the model's default. */
  readonly isValidated: boolean;
  readonly remembered: number;
  /** Null if the test did not finish. */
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

/** Runs the recipe with the params that fit the budget, and writes the model that it chooses. */
export async function trainOnFolder(folder: string, settings: FolderSettings, listeners: Listeners): Promise<Ending> {
  const { out, timeBudget, solver, cacheDir } = settings;
  const found = candidatesIn(folder, settings.format);
  const artifacts = `${isStream(out) ? 'model' : out.replace(/\.json(\.gz)?$/i, '')}.artifacts`;
  const verdictFile = join(artifacts, 'verdict.txt');
  assertOutputs(
    [out, verdictFile],
    found.flatMap(({ file, solutionFile = file }) => [file, solutionFile]),
  );
  // A solver that is not installed is reported before any work is done.
  await loadSolver(solver);
  const resources = resourcesOf(settings);
  const seconds = timeBudget - Math.min(TIME_TO_CLOSE.seconds, TIME_TO_CLOSE.share * timeBudget) - process.uptime();
  const flags = { cacheDir, artifactsDir: artifacts, jobs: resources.cores };
  const run = new TrainingRun({ ...listeners, flags, seconds });

  const read = filesToRead(found, resources);
  const ofFiles = await readFiles(read, run, readOptionsIn(settings));
  ofFiles.forEach(listeners.onWarning);
  if (run.stop) return { stop: run.stop };
  const isSolved = ({ name }: Candidate): boolean => run.factsOf(name).solution !== undefined;
  const plan = planTraining(read, isSolved, resources);
  const splits = { train: plan.files.length - 2 * plan.heldOut, validation: plan.heldOut, test: plan.heldOut };
  const files = { found: found.length, ...splits, withSolutions: plan.files.filter(isSolved).length };
  listeners.onPlan(plan, files);

  const planned = { ...paramsOf(plan, solver), ...readOptionsIn(settings) };
  await run.upTo('samples', planned);
  if (run.stop) return { stop: run.stop };
  if (!run.hasSamplesIn('train')) return { lacksSolutions: true };
  const params = { ...planned, scoredOn: run.hasSamplesIn('validation') ? 'validation' : 'train' };
  await run.upTo('results', params);
  // Trials that failed or ran out of time must not cost the training.
  const stage = ['models', 'selected'].find((id) => run.hasLeft(id, 'model.json'));
  if (!stage || (stage === 'selected' && run.stop === 'user')) return { stop: run.stop };
  if (run.stop) await run.publishUpTo(stage, params);
  const chosen = join(artifacts, stage, 'model.json');
  const model = readModel(chosen);
  writeTextFile(out, readFileSync(chosen, 'utf8'));

  const isValidated = model.uses?.[solver] !== undefined;
  const isTested = isValidated && run.hasLeft('results', 'verdict.txt') && !run.stop;
  const verdict = isTested ? readFileSync(verdictFile, 'utf8').trim() : null;
  const shortfalls = shortfallsOf(model, files, run);
  shortfalls.forEach(listeners.onWarning);
  const warnings = [...ofFiles, ...shortfalls];
  const { trialTime, collectionTime, trainingTime } = plan;
  const about = { files, trialTime, collectionTime, trainingTime, seconds: process.uptime(), warnings, artifacts };
  const strategy = await strategyFor(model, { solver });
  const remembered = sumOf((model.memories ?? []).map(({ instances }) => instances));
  const traits = { strategy: strategy === NO_MODEL ? null : strategy, remembered };
  return { result: { model: out, solver, ...traits, isValidated, verdict, ...about }, stop: run.stop };
}

function resourcesOf({ timeBudget, timeLimit, solver, jobs = Infinity }: FolderSettings): Resources {
  // More jobs than cores would add no time to the budget, and would spoil the timed trials.
  const cores = Math.min(jobs, availableParallelism());
  return { timeBudget, timeLimit, cores, startUp: SOLVERS[solver].isProgram ? START_UP.program : START_UP.builtIn };
}

/** Comes first and alone, as the plan must know which solutions are sound. Gives a warning for each of the others. */
async function readFiles(files: readonly Candidate[], run: TrainingRun, options: ReadOptions): Promise<string[]> {
  await run.upTo('instances', { files: files.map(({ file }) => file), train: 1 / 3, validation: 1 / 3, ...options });
  if (run.failures.size > 0)
    throw new InputError('Mend or remove the files that could not be read. The others are cached.');
  return files.flatMap(({ name, solutionFile }) => {
    const fault = run.factsOf(name).solutionFault;
    return fault === undefined ? [] : `${solutionFile}${fault}; the solution is not used`;
  });
}

/** A warning for each way in which the model had less data than was planned. */
function shortfallsOf({ origin: { data } }: Model, { train }: Counts, run: TrainingRun): string[] {
  const unused = `${train - data.instances} of the ${train} files to learn from had no binaries, or no solution in their time`;
  return [
    ...(data.instances < train ? [unused] : []),
    ...(run.hasSamplesIn('validation')
      ? []
      : ['no validation file got a solution, so the networks were scored on the training files']),
    ...[...run.failures].map((failure) => `${failure}; the rest went on without it`),
  ];
}

function candidatesIn(folder: string, formatName?: string): Candidate[] {
  if (!isFolder(folder)) throw errorAt({ file: folder }, 'is not a folder');
  const found = [...filesByName([folder], formatName)].map(([name, file]) => ({
    name,
    file,
    bytes: sizeOfFile(file),
    solutionFile: solutionFileBeside(file),
  }));
  if (found.length >= FEWEST_FILES) return found;
  const names = found.map(({ file }) => file);
  throw errorAt(
    { file: folder },
    `holds too few problem files (${names.join(', ')}): training, validation and the test need at least ${FEWEST_FILES}`,
  );
}

function paramsOf(plan: TrainingPlan, solver: SolverName): object {
  const { files, heldOut, trialTime, collectionTime, trainingTime } = plan;
  return {
    files: files.map(({ file }) => file),
    train: (files.length - 2 * heldOut) / files.length,
    validation: heldOut / files.length,
    solver,
    // A later solve uses the default, so the trials must not try the others.
    formulation: SOLVERS[solver].formulations?.[0] ?? null,
    timeLimit: trialTime,
    collectionTime,
    trainingTime,
  };
}
