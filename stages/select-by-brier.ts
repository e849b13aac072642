import { formatCsv } from '../src/base/files/csv.js';
import { modelScores, type Phase } from '../src/evaluation/report/attachments.js';
import { backendOptions } from '../src/learning/network/backend-names.js';
import { trainingOptions } from '../src/learning/training/options.js';
import { defineStage, many } from '../src/runner/stage.js';
import { model, samples } from './common/artifacts.js';
import { backendTools, gpusToPredict } from './common/backend.js';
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
  tools: backendTools,
  gpus: gpusToPredict,
  async run({ candidates, validation }, { energyScale, backend }, context) {
    const { brierScore, loadPredictor } = await import('../src/learning/predictor.js');
    const dataset = validation.map(({ load }) => load);
    const scores: number[] = [];
    for (const { load } of candidates)
      scores.push(brierScore(await loadPredictor(load(), backend), dataset, energyScale));
    const brier = Math.min(...scores);
    const { labels, load } = candidates[scores.indexOf(brier)];
    const chosen = load();
    context.report({ ...labels, brier });
    const scored = candidates.map((candidate, k) => ({ labels: candidate.labels, brier: scores[k] }));
    context.attach(modelScores, { candidates: scored });
    context.publish('scores.csv', formatCsv(scored.map((each) => ({ ...each.labels, brier: each.brier }))));
    context.publish('model.json', model.encode(chosen));
    const settings = Object.entries(labels).map(([name, value]) => `${name}=${value}`);
    if (candidates.length > 1) context.note(`chose ${settings.join(' ')}, with Brier score ${brier.toFixed(2)}`);
    return chosen;
  },
});
