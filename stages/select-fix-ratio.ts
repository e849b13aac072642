import { formatCsv } from '../src/base/files/csv.js';
import { groupBy } from '../src/base/group.js';
import { isSeed } from '../src/base/seeds.js';
import { scoreFixRatios } from '../src/evaluation/metrics/fix-ratio.js';
import { fixRatioScores, type Phase } from '../src/evaluation/report/attachments.js';
import { defineStage, many, maybe, one } from '../src/runner/stage.js';
import { fixRatio, model, run } from './common/artifacts.js';
import { announce, comparable } from './common/partial-choice.js';
import { refuseTestInstances } from './common/splits.js';

/** Picks the fix ratio whose trials on the validation set had the lowest primal integral. */
export const selectFixRatio = defineStage({
  kind: 'select-fix-ratio',
  options: {},
  inputs: {
    trials: many(run, {
      pools: ({ name, isDirect }) => isDirect && (name === 'fixRatio' || isSeed(name)),
      refuses: refuseTestInstances,
    }),
    references: maybe(many(run, { pools: ({ isDirect }) => isDirect })),
    model: maybe(one(model)),
  },
  output: fixRatio,
  phaseOf: (): Phase => 'selection',
  takesPartial: true,
  run({ trials, references = [], model: trained }, _, context) {
    const ratios = groupBy(
      trials.map(({ load }) => load()),
      (each) => String(each.fixRatio),
    );
    const scores = scoreFixRatios(
      comparable(ratios, (each) => `fixRatio=${each.fixRatio}`, context).flat(),
      references.map(({ load }) => load()),
    );
    const [chosen] = scores;
    context.report(chosen);
    announce(`chose fixRatio=${chosen.fixRatio}`, context);
    context.attach(fixRatioScores, { scores });
    context.publish('scores.csv', formatCsv(scores));
    if (trained) context.publish('model.json', model.encode({ ...trained, fixRatio: chosen.fixRatio }));
    return { value: chosen.fixRatio };
  },
});
