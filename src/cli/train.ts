import { readFileSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { assertOutputs, writeTextFile } from '../base/files/atomic-write.js';
import { isFolder } from '../base/files/is-folder.js';
import { errorAt, InputError } from '../base/input-error.js';
import { duration } from '../evaluation/metrics/verdict.js';
import { filesByName, solutionFileBeside } from '../formats/problem-files.js';
import { NO_MODEL, readModel } from '../learning/model.js';
import { loadSolver, SOLVERS, type SolverName } from '../solvers/registry.js';
import { EXIT } from './exit-codes.js';
import { shortPath } from './progress.js';
import { FEWEST_FILES, filesToRead, planTraining, type Candidate, type TrainingPlan } from './training-plan.js';
import { TrainingRun } from './training-run.js';

export interface TrainFlags {
  readonly out: string;
  readonly timeBudget: number;
  readonly timeLimit: number;
  readonly solver: SolverName;
  readonly cacheDir: string;
  readonly jobs?: number;
  readonly json?: boolean;
}

/** What a call of a solver takes beyond its time limit. A separate program must start and read the problem. */
const START_UP = { builtIn: 0.15, program: 1 };
/** The run is stopped this long before the budget ends, so that a model that is ready can still be written. */
const TIME_TO_CLOSE = { seconds: 3, share: 0.1 };
const FILES_NAMED = 5;

/** Runs pipelines/train.yaml with the params that fit the budget, and writes the model that it chooses. */
export async function trainCommand(folder: string, flags: TrainFlags): Promise<number> {
  const { out, timeBudget, timeLimit, solver } = flags;
  const found = candidatesIn(folder);
  const artifacts = `${out.replace(/\.json(\.gz)?$/i, '')}.artifacts`;
  assertOutputs(
    [out, join(artifacts, 'verdict.txt')],
    found.map(({ file }) => file),
  );
  await loadSolver(solver);
  // More jobs than cores would add no time to the budget, and would spoil the timed trials.
  const cores = Math.min(flags.jobs ?? Infinity, availableParallelism());
  const resources = {
    timeBudget,
    timeLimit,
    cores,
    startUp: SOLVERS[solver].isProgram ? START_UP.program : START_UP.builtIn,
  };
  const deadline = timeBudget - Math.min(TIME_TO_CLOSE.seconds, TIME_TO_CLOSE.share * timeBudget);
  const run = new TrainingRun({ artifacts, cacheFolder: flags.cacheDir, cores, seconds: deadline - process.uptime() });

  const read = filesToRead(found, resources);
  await run.upTo('instances', { files: read.map(({ file }) => file), train: 1 / 3, validation: 1 / 3 });
  if (run.failures.length > 0)
    throw new InputError('Mend or remove the files that could not be read. The others are cached.');
  if (run.stop) return stopped(run);
  const warnings = read.flatMap(({ name, file }) => {
    const fault = run.factsOf(`instances/${name}`).solutionFault;
    return fault === undefined ? [] : `${solutionFileBeside(file)}${fault}; the solution is not used`;
  });
  for (const warning of warnings) console.error(`warning: ${warning}`);
  const isSolved = ({ name }: Candidate): boolean => run.factsOf(`instances/${name}`).solution !== undefined;
  const plan = planTraining(read, isSolved, resources);
  const counts = countsOf(plan, found.length, plan.files.filter(isSolved).length);
  console.error(describePlan(plan, counts, flags));

  const params = paramsOf(plan, solver);
  await run.upTo('results', params);
  const verdict =
    run.hasDone('results') && !run.stop ? readFileSync(join(artifacts, 'verdict.txt'), 'utf8').trim() : null;
  if (!run.hasDone('models')) return run.stop ? stopped(run) : failed(run);
  if (run.stop) await run.publishUpTo('models', params);
  const chosen = join(artifacts, 'models', 'model.json');
  const { uses, memories = [] } = readModel(chosen);
  writeTextFile(out, readFileSync(chosen, 'utf8'));

  const strategy = uses?.[solver].strategy === NO_MODEL ? null : uses?.[solver].strategy;
  const remembered = memories.reduce((sum, { instances }) => sum + instances, 0);
  const seconds = process.uptime();
  const { files: _, heldOut: __, ...times } = plan;
  if (flags.json)
    console.log(
      JSON.stringify({
        model: out,
        solver,
        strategy,
        remembered,
        verdict,
        files: counts,
        ...times,
        seconds,
        warnings,
        artifacts,
      }),
    );
  else {
    console.log(`\nWrote ${out} after ${duration(seconds)}. It remembers ${remembered} solutions.`);
    console.log(
      strategy
        ? `With ${solver} it uses ${strategy}, which did best on the validation files.`
        : `With ${solver} it stands aside, as no model did best on the validation files.`,
    );
    if (verdict) console.log(`The test's tables are in ${shortPath(join(artifacts, 'report.html'))}\n${verdict}`);
  }
  if (verdict) return EXIT.done;
  console.error('The model is whole, but it was not tested.');
  if (!run.stop) return EXIT.failed;
  const code = stopped(run);
  return run.stop === 'budget' ? EXIT.done : code;
}

function candidatesIn(folder: string): Candidate[] {
  if (!isFolder(folder)) throw errorAt({ file: folder }, 'is not a folder');
  const found = [...filesByName([folder])].map(([name, file]) => ({ name, file, bytes: statSync(file).size }));
  if (found.length >= FEWEST_FILES) return found;
  const names = found.slice(0, FILES_NAMED).map(({ file }) => file);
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

function stopped({ stop }: TrainingRun): number {
  const cause = stop === 'budget' ? 'The time budget ran out.' : 'Stopped.';
  console.error(`${cause} The work so far is cached, and the same command goes on from it.`);
  return stop === 'budget' ? EXIT.failed : EXIT.interrupted;
}

function failed({ failures }: TrainingRun): number {
  const lacksSolutions = failures.some((message) => message.includes('a solution to'));
  const advice = lacksSolutions ? ' Give a larger --time-budget, or put solutions beside the files as NAME.sol.' : '';
  console.error(`No model was written.${advice}`);
  return EXIT.failed;
}
