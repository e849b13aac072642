import { formatCsv } from '../src/base/files/csv.js';
import { groupBy } from '../src/base/group.js';
import { describeLabels } from '../src/base/labels.js';
import { meanOf } from '../src/base/mean.js';
import { withoutSeeds } from '../src/base/seeds.js';
import { modelScores, type Phase } from '../src/evaluation/report/attachments.js';
import { backendOptions } from '../src/learning/network/backend-names.js';
import { trainingOptions } from '../src/learning/training/options.js';
import { defineStage, many } from '../src/runner/stage.js';
import { model, samples } from './common/artifacts.js';
import { backendTools, gpusToPredict } from './common/backend.js';
import { announce } from './common/selection.js';
import { refuseTestInstances } from './common/splits.js';

/** For each loss, picks the candidate with the lowest weighted Brier score on the validation set. */
export const selectByBrier = defineStage({
  kind: 'select-by-brier',
  options: { energyScale: trainingOptions.energyScale, ...backendOptions },
  inputs: {
    candidates: many(model, { isLabelled: true, pools: ({ name, isDirect }) => isDirect && name !== 'loss' }),
    validation: many(samples, { refuses: refuseTestInstances }),
  },
  output: model,
  phaseOf: (): Phase => 'selection',
  takesPartial: true,
  tools: backendTools,
  gpus: gpusToPredict,
  async run({ candidates, validation }, { energyScale, backend }, context) {
    const { brierScore, loadPredictor } = await import('../src/learning/predictor.js');
    const dataset = validation.map(({ load }) => load);
    const scored = [];
    for (const { labels, load } of candidates)
      scored.push({ labels, load, brier: brierScore(await loadPredictor(load(), backend), dataset, energyScale) });
    const settings = groupBy(scored, ({ labels }) => JSON.stringify(withoutSeeds(labels))).map((repeats) => ({
      labels: withoutSeeds(repeats[0].labels),
      brier: meanOf(repeats.map((each) => each.brier)),
      repeats,
    }));
    // The setting is chosen by its mean, so that one lucky seed cannot choose it. Its best model is then passed on.
    const setting = lowestOf(settings);
    const { labels, load, brier } = lowestOf(setting.repeats);
    const chosen = load();
    const seeds = setting.repeats.length;
    context.report({ ...labels, brier, ...(seeds > 1 && { meanBrier: setting.brier }) });
    context.attach(modelScores, { candidates: settings.map((each) => ({ labels: each.labels, brier: each.brier })) });
    context.publish('scores.csv', formatCsv(scored.map((each) => ({ ...each.labels, brier: each.brier }))));
    context.publish('model.json', model.encode(chosen));
    const mean = seeds > 1 ? `; its setting has the best mean over ${seeds} seeds, ${setting.brier.toFixed(2)}` : '';
    if (candidates.length > 1 || context.missing.length > 0)
      announce(`chose ${describeLabels(labels)}, with Brier score ${brier.toFixed(2)}${mean}`, context);
    return chosen;
  },
});

/** A model whose score is no number is never chosen over one that has a score. */
function lowestOf<T extends { readonly brier: number }>(all: readonly T[]): T {
  return all.reduce((best, each) => (each.brier < best.brier || Number.isNaN(best.brier) ? each : best));
}
