import { byKey } from '../src/base/group.js';
import { InputError } from '../src/base/input-error.js';
import { describeLabels } from '../src/base/labels.js';
import { fixRatioScores, type Phase } from '../src/evaluation/report/attachments.js';
import { defineStage, maybe, one } from '../src/runner/stage.js';
import { fixRatio, model } from './common/artifacts.js';
import { announce, rank, references, trialsOver } from './common/selection.js';

/** Picks the fix ratio whose trials on the validation set had the lowest primal integral, and of equals the lowest. */
export const selectFixRatio = defineStage({
  kind: 'select-fix-ratio',
  options: {},
  inputs: { trials: trialsOver((option) => option === 'fixRatio'), references, model: maybe(one(model)) },
  output: fixRatio,
  phaseOf: (): Phase => 'selection',
  takesPartial: true,
  run(inputs, _, context) {
    const trials = inputs.trials.map(({ load }) => load());
    const methods = [...new Set(trials.map(({ method }) => method))];
    if (methods.length > 1)
      throw new InputError(`the trials are of several methods (${methods.join(', ')}); expected one`);
    const candidates = [...byKey(trials, (trial) => trial.fixRatio)].map(([ratio, runs]) => {
      if (ratio === undefined) throw new InputError(`the method "${methods[0]}" has no fix ratio to choose`);
      return { setting: { fixRatio: ratio }, runs };
    });
    candidates.sort((a, b) => a.setting.fixRatio - b.setting.fixRatio);
    const scores = rank({ ...inputs, candidates, by: 'primalIntegral', describe: describeLabels }, context);
    const value = scores[0].fixRatio;
    announce(`chose fixRatio=${value}`, context);
    context.attach(fixRatioScores, { scores });
    if (inputs.model) context.publish('model.json', model.encode({ ...inputs.model, fixRatio: value }));
    return { value };
  },
});
