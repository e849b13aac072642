import { join } from 'node:path';
import { writeTextFile } from '../../base/files/atomic-write.js';
import { readOptionsIn } from '../../formats/read-options.js';
import { rememberedBy } from '../../learning/memory/memory.js';
import { hasFingerprint, modelFormat, NO_MODEL, readModel, type Model } from '../../learning/model.js';
import { recipeOf, settingsOf } from '../../learning/training/recipe.js';
import { strategyFor } from '../../methods/solve.js';
import { candidatesIn, readFiles, startRun, type Ending, type FolderSettings, type Listeners } from './folder.js';
import { planAddition, type Candidate } from './plan.js';

/** A network sees few new files, so it goes on only briefly, at this share of its learning rate. */
const FINE_TUNING = { epochs: 10, rateShare: 0.1 };

/**
 * Adds the files that a model has not learned from. One that recalls gets them in its memory, and any other also has its
 * network tuned. Nothing is tried or tested, so the model keeps its strategies.
 */
export async function trainMore(
  folder: string,
  settings: FolderSettings & { readonly from: string },
  listeners: Listeners,
): Promise<Ending> {
  const { from, out, solver } = settings;
  const old = readModel(from);
  const strategy = await strategyFor(old, { solver });
  const found = candidatesIn(folder, settings.format);
  const { run, resources, artifacts } = startRun(found, settings, listeners);
  run.recipe = 'train-more';
  const common = { from, ...readOptionsIn(settings) };
  const warnings = await readFiles(found, run, common);
  warnings.forEach(listeners.onWarning);
  if (run.stop) return { stop: run.stop };

  const fresh = found.filter(({ name }) => !hasFingerprint(old, String(run.factsOf(name).fingerprint)));
  const isSolved = ({ name }: Candidate): boolean => run.factsOf(name).solution !== undefined;
  const isTuned = strategy !== 'recall';
  const plan = planAddition(fresh, isSolved, isTuned, resources);
  const { heldOut: validation, trialTime, collectionTime, trainingTime } = plan;
  const counts = {
    train: fresh.length - validation,
    validation,
    test: 0,
    withSolutions: fresh.filter(isSolved).length,
  };
  const files = { found: found.length, known: found.length - fresh.length, ...counts };
  listeners.onPlan(plan, files);

  let model: Model = old;
  if (fresh.length > 0) {
    const shares = { train: counts.train / fresh.length, validation: validation / fresh.length };
    const planned = { ...common, ...shares, files: plan.files.map(({ file }) => file), collectionTime };
    await run.upTo('samples', planned);
    if (run.stop) return { stop: run.stop };
    if (!run.hasSamplesIn('train')) return { lacksSolutions: true };
    const { learningRate, memory } = settingsOf({}, recipeOf(old));
    const tuning = { epochs: FINE_TUNING.epochs, trainingTime, learningRate: FINE_TUNING.rateShare * learningRate };
    const scoredOn = run.hasSamplesIn('validation') ? 'validation' : 'train';
    await run.upTo('models', { ...planned, scoredOn, memory, ...(isTuned && tuning) });
    if (run.stop || !run.hasLeft('models', 'model.json')) return { stop: run.stop };
    const trained = readModel(join(artifacts, 'models', 'model.json'));
    // The next tuning must start from the model's own settings, and not from these gentler ones.
    const origin = { ...trained.origin, settings: old.origin.settings };
    model = { ...trained, origin, memories: old.memories && trained.memories, uses: old.uses, fixRatio: old.fixRatio };
  }
  writeTextFile(out, modelFormat.encode(model));
  const traits = { strategy: strategy === NO_MODEL ? null : strategy, remembered: rememberedBy(model.memories) };
  const about = { files, trialTime, collectionTime, trainingTime, seconds: process.uptime(), warnings, artifacts };
  return {
    result: { model: out, solver, ...traits, isValidated: Boolean(old.uses?.[solver]), verdict: null, ...about },
  };
}
