import { readFileSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { assertOutputs, writeTextFile } from '../base/files/atomic-write.js';
import { isStream } from '../base/files/file-identity.js';
import { isFolder } from '../base/files/is-folder.js';
import { errorAt, InputError } from '../base/input-error.js';
import { sumOf } from '../base/mean.js';
import { duration } from '../evaluation/metrics/verdict.js';
import { filesByName, solutionFileBeside } from '../formats/problem-files.js';
import { readOptionsIn, type ReadOptions } from '../formats/read-options.js';
import { NO_MODEL, readModel, type Model } from '../learning/model.js';
import { strategyFor } from '../methods/solve.js';
import { loadSolver, SOLVERS, type SolverName } from '../solvers/registry.js';
import { EXIT } from './exit-codes.js';
import { shortPath } from './progress.js';
import {
  FEWEST_FILES,
  filesToRead,
  planTraining,
  type Candidate,
  type Resources,
  type TrainingPlan,
} from './training-plan.js';
import { TrainingRun } from './training-run.js';

export interface TrainFlags extends ReadOptions {
  readonly out: string;
  readonly timeBudget: number;
  readonly timeLimit: number;
  readonly solver: SolverName;
  readonly cacheDir: string;
  readonly jobs?: number;
  readonly json?: boolean;
}

/** What `--json` prints. */
interface TrainResult extends Pick<TrainingPlan, 'trialTime' | 'collectionTime' | 'trainingTime'> {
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
const NO_SOLUTIONS =
  'No file to learn from has binaries and a solution. If the problems are feasible, give a larger --time-budget, or put solutions beside the files as NAME.sol.';

/** Runs pipelines/train.yaml with the params that fit the budget, and writes the model that it chooses. */
export async function trainCommand(folder: string, flags: TrainFlags): Promise<number> {
  const { out, timeBudget, solver, cacheDir: cacheFolder } = flags;
  const found = candidatesIn(folder, flags.format);
  const artifacts = `${isStream(out) ? 'model' : out.replace(/\.json(\.gz)?$/i, '')}.artifacts`;
  const verdictFile = join(artifacts, 'verdict.txt');
  assertOutputs(
    [out, verdictFile],
    found.flatMap(({ file, solutionFile = file }) => [file, solutionFile]),
  );
  const loaded = await loadSolver(solver);
  const resources = resourcesOf(flags);
  const deadline = timeBudget - Math.min(TIME_TO_CLOSE.seconds, TIME_TO_CLOSE.share * timeBudget);
  const run = new TrainingRun({ artifacts, cacheFolder, cores: resources.cores, seconds: deadline - process.uptime() });

  const read = filesToRead(found, resources);
  const ofFiles = await readFiles(read, run, readOptionsIn(flags));
  if (run.stop) return stopped(run);
  const isSolved = ({ name }: Candidate): boolean => run.factsOf(name).solution !== undefined;
  const plan = planTraining(read, isSolved, resources);
  const files = countsOf(plan, found.length, plan.files.filter(isSolved).length);
  console.error(describePlan(plan, files, flags));

  const planned = { ...paramsOf(plan, solver), ...readOptionsIn(flags) };
  await run.upTo('samples', planned);
  if (run.stop) return stopped(run);
  if (!run.hasSamplesIn('train')) return failed(NO_SOLUTIONS);
  const params = { ...planned, scoredOn: run.hasSamplesIn('validation') ? 'validation' : 'train' };
  await run.upTo('results', params);
  // Trials that failed or ran out of time must not cost the training.
  const stage = ['models', 'selected'].find((id) => run.hasLeft(id, 'model.json'));
  if (!stage || (stage === 'selected' && run.stop === 'user')) return run.stop ? stopped(run) : failed();
  if (run.stop) await run.publishUpTo(stage, params);
  const chosen = join(artifacts, stage, 'model.json');
  const model = readModel(chosen);
  writeTextFile(out, readFileSync(chosen, 'utf8'));

  const isValidated = model.uses?.[solver] !== undefined;
  const isTested = isValidated && run.hasLeft('results', 'verdict.txt') && !run.stop;
  const verdict = isTested ? readFileSync(verdictFile, 'utf8').trim() : null;
  const warnings = [...ofFiles, ...warned(shortfallsOf(model, files, run))];
  const { trialTime, collectionTime, trainingTime } = plan;
  const about = { files, trialTime, collectionTime, trainingTime, seconds: process.uptime(), warnings, artifacts };
  const traits = traitsOf(model, strategyFor(model, loaded, { solver }));
  const result = { model: out, solver, ...traits, isValidated, verdict, ...about };
  console.log(flags.json ? JSON.stringify(result) : describeResult(result));
  return verdict ? EXIT.done : untested(run);
}

function resourcesOf({ timeBudget, timeLimit, solver, jobs = Infinity }: TrainFlags): Resources {
  // More jobs than cores would add no time to the budget, and would spoil the timed trials.
  const cores = Math.min(jobs, availableParallelism());
  return { timeBudget, timeLimit, cores, startUp: SOLVERS[solver].isProgram ? START_UP.program : START_UP.builtIn };
}

/** Comes first and alone, as the plan must know which solutions are sound. Gives a warning for each of the others. */
async function readFiles(files: readonly Candidate[], run: TrainingRun, options: ReadOptions): Promise<string[]> {
  await run.upTo('instances', { files: files.map(({ file }) => file), train: 1 / 3, validation: 1 / 3, ...options });
  if (run.failures.size > 0)
    throw new InputError('Mend or remove the files that could not be read. The others are cached.');
  const warnings = files.flatMap(({ name, solutionFile }) => {
    const fault = run.factsOf(name).solutionFault;
    return fault === undefined ? [] : `${solutionFile}${fault}; the solution is not used`;
  });
  return warned(warnings);
}

/** Where the model rests on less than the plan said. */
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

function warned(warnings: string[]): string[] {
  for (const warning of warnings) console.error(`warning: ${warning}`);
  return warnings;
}

function candidatesIn(folder: string, formatName?: string): Candidate[] {
  if (!isFolder(folder)) throw errorAt({ file: folder }, 'is not a folder');
  const found = [...filesByName([folder], formatName)].map(([name, file]) => ({
    name,
    file,
    bytes: statSync(file, { throwIfNoEntry: false })?.size ?? 0,
    solutionFile: solutionFileBeside(file),
  }));
  if (found.length >= FEWEST_FILES) return found;
  const names = found.map(({ file }) => file);
  throw errorAt(
    { file: folder },
    `holds too few problem files (${names.join(', ')}): training, validation and the test need at least ${FEWEST_FILES}`,
  );
}

type Counts = Record<'found' | 'train' | 'validation' | 'test' | 'withSolutions', number>;

function countsOf({ files, heldOut }: TrainingPlan, found: number, withSolutions: number): Counts {
  return { found, train: files.length - 2 * heldOut, validation: heldOut, test: heldOut, withSolutions };
}

function paramsOf(
  { files, heldOut, trialTime, collectionTime, trainingTime }: TrainingPlan,
  solver: SolverName,
): object {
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

function describePlan(plan: TrainingPlan, counts: Counts, { timeLimit }: TrainFlags): string {
  const used = plan.files.length;
  const unsolved = used - counts.withSolutions;
  return [
    `${counts.train} files to learn from, ${counts.validation} to choose a strategy on, and ${counts.test} to test it on.`,
    used < counts.found && `The budget has room for ${used} of the ${counts.found} files.`,
    counts.withSolutions > 0 && `${counts.withSolutions} have a solution beside them.`,
    unsolved > 0 && `A file without a solution gets ${plan.collectionTime} s of search.`,
    plan.trialTime < timeLimit && `The budget has room for trials of ${plan.trialTime} s, not of ${timeLimit} s.`,
  ]
    .filter(Boolean)
    .join('\n');
}

function traitsOf({ memories = [] }: Model, strategy: string): Pick<TrainResult, 'strategy' | 'remembered'> {
  return {
    strategy: strategy === NO_MODEL ? null : strategy,
    remembered: sumOf(memories.map(({ instances }) => instances)),
  };
}

function describeResult(result: TrainResult): string {
  const { model, solver, strategy, isValidated, remembered, verdict, seconds, artifacts } = result;
  const reason = isValidated ? 'which did best on the validation files' : 'its default, as the trials did not finish';
  return [
    `\nWrote ${model} after ${duration(seconds)}. It remembers ${remembered} solutions.`,
    strategy
      ? `With ${solver} it uses ${strategy}, ${reason}.`
      : `With ${solver} it stands aside unless it is given --strategy, as none beat ${solver} alone on the validation files.`,
    ...(verdict ? [`The test's tables are in ${shortPath(join(artifacts, 'report.html'))}`, verdict] : []),
  ].join('\n');
}

/** A budget that ends in the test has still bought a model. */
function untested(run: TrainingRun): number {
  console.error('The model is whole, but it was not tested.');
  const code = run.stop ? stopped(run) : EXIT.failed;
  return run.stop === 'budget' ? EXIT.done : code;
}

function stopped({ stop }: TrainingRun): number {
  const cause = stop === 'budget' ? 'The time budget ran out.' : 'Stopped.';
  console.error(`${cause} The work so far is cached, and the same command goes on from it.`);
  return stop === 'budget' ? EXIT.failed : EXIT.interrupted;
}

function failed(cause = ''): number {
  console.error(`No model was written. ${cause}`.trim());
  return EXIT.failed;
}
