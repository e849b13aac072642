import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeTextFile } from '../../base/files/atomic-write.js';
import { errorAt } from '../../base/input-error.js';
import { readOptionsIn } from '../../formats/read-options.js';
import { isSkilled, rememberedBy, type Memory } from '../../learning/memory/memory.js';
import { modelFormat, NO_MODEL, readModel, type Model } from '../../learning/model.js';
import { strategyFor } from '../../methods/solve.js';
import { loadSolver, SOLVERS, type SolverName } from '../../solvers/registry.js';
import {
  candidatesIn,
  readFiles,
  startRun,
  type Counts,
  type Ending,
  type FolderSettings,
  type Listeners,
} from './folder.js';
import { FEWEST_FILES, filesToRead, planTraining, type Candidate, type TrainingPlan } from './plan.js';
import type { TrainingRun } from './run.js';

/** Below this skill a memory is not even tried. Instances that are drawn independently score less. */
const LEAST_SKILL = 0.25;
/** A batch has two instances. */
const MOST_THREADS = 2;

/** Runs the recipe with the params that fit the budget, and writes the model that it chooses. */
export async function trainAnew(folder: string, settings: FolderSettings, listeners: Listeners): Promise<Ending> {
  const { out, solver } = settings;
  const found = candidatesIn(folder, settings.format);
  if (found.length < FEWEST_FILES)
    throw errorAt(
      { file: folder },
      `holds too few problem files (${found.map(({ file }) => file).join(', ')}): training, validation and the test need at least ${FEWEST_FILES}`,
    );
  const { run, resources, artifacts } = startRun(found, settings, listeners);
  // A solver that is not installed is reported before any work is done.
  await loadSolver(solver);

  const read = filesToRead(found, resources);
  const ofFiles = await readFiles(read, run, { train: 1 / 3, validation: 1 / 3, ...readOptionsIn(settings) });
  ofFiles.forEach(listeners.onWarning);
  if (run.stop) return { stop: run.stop };
  const isSolved = ({ name }: Candidate): boolean => run.factsOf(name).solution !== undefined;
  const sized = read.map((each) => ({ ...each, variables: Number(run.factsOf(each.name).variables) }));
  const isMixed = 2 * read.filter(({ name }) => run.hasContinuous(name)).length > read.length;
  const plan = planTraining(sized, isSolved, resources, isMixed);
  const splits = { train: plan.files.length - 2 * plan.heldOut, validation: plan.heldOut, test: plan.heldOut };
  const files = { found: found.length, ...splits, withSolutions: plan.files.filter(isSolved).length };
  listeners.onPlan(plan, files);

  if (isMixed) run.recipe = 'train-mixed';
  const threads = Math.min(MOST_THREADS, resources.cores);
  const planned = { ...paramsOf(plan, solver), ...(isMixed && { threads }), ...readOptionsIn(settings) };
  await run.upTo('samples', planned);
  if (run.stop) return { stop: run.stop };
  if (!run.hasSamplesIn('train')) return { lacksSolutions: true };
  const scored = { ...planned, scoredOn: run.hasSamplesIn('validation') ? 'validation' : 'train' };
  await run.upTo('selected', scored);
  if (run.stop || !run.hasLeft('selected', 'model.json')) return { stop: run.stop };
  const trained = readModel(join(artifacts, 'selected', 'model.json'));
  const params = { ...scored, strategies: strategiesToTry(trained, isMixed) };
  await run.upTo('results', params);
  // Trials that failed or ran out of time must not cost the training.
  const hasTrials = run.hasLeft('models', 'model.json');
  if (!hasTrials && run.stop === 'user') return { stop: run.stop };
  if (hasTrials && run.stop) await run.publishUpTo('models', params);
  const chosen = hasTrials ? readModel(join(artifacts, 'models', 'model.json')) : trained;
  const strategy = await strategyFor(chosen, { solver });
  const model = { ...chosen, memories: memoriesInUse(chosen, strategy) };
  writeTextFile(out, modelFormat.encode(model));

  const isValidated = model.uses?.[solver] !== undefined;
  const isTested = isValidated && run.hasLeft('results', 'verdict.txt') && !run.stop;
  const verdict = isTested ? readFileSync(join(artifacts, 'verdict.txt'), 'utf8').trim() : null;
  const shortfalls = shortfallsOf(model, files, run);
  shortfalls.forEach(listeners.onWarning);
  const warnings = [...ofFiles, ...shortfalls];
  const { trialTime, collectionTime, trainingTime } = plan;
  const about = { files, trialTime, collectionTime, trainingTime, seconds: process.uptime(), warnings, artifacts };
  const traits = { strategy: strategy === NO_MODEL ? null : strategy, remembered: rememberedBy(model.memories) };
  return { result: { model: out, solver, ...traits, isValidated, verdict, ...about }, stop: run.stop };
}

/** `recall` runs a network that dives as `hints` does, so with a skilled memory only chance could make it lose to that. */
function strategiesToTry({ memories = [] }: Model, isMixed: boolean): string[] {
  const ofNetwork = isMixed ? 'hints' : 'stepwise';
  if (!memories.some(hasSomeSkill)) return isMixed ? [ofNetwork] : ['hints', ofNetwork];
  return isMixed && memories.some(isSkilled) ? ['recall'] : ['recall', ofNetwork];
}

/** A memory holds the user's names, data and solutions, so the model keeps only those that it will read. */
function memoriesInUse({ memories, architecture }: Model, strategy: string): Memory[] | undefined {
  const isRead = strategy === 'recall' || (strategy !== NO_MODEL && architecture.voteFeatures);
  const kept = isRead ? memories?.filter(hasSomeSkill) : undefined;
  return kept?.length ? kept : undefined;
}

function hasSomeSkill({ skill }: Memory): boolean {
  return skill >= LEAST_SKILL;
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

function paramsOf(plan: TrainingPlan, solver: SolverName): object {
  const { files, heldOut, trialTime, collectionTime, trainingTime, firstTrainingTime } = plan;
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
    ...(firstTrainingTime && { firstTrainingTime }),
  };
}
