import { groupBy } from '../src/base/group.js';
import { InputError } from '../src/base/input-error.js';
import { choice } from '../src/base/options.js';
import { CRITERIA, describeSettings, waysTried } from '../src/evaluation/metrics/settings.js';
import { settingsScores, type Phase } from '../src/evaluation/report/attachments.js';
import { NO_MODEL, type Model } from '../src/learning/model.js';
import type { RunSettings } from '../src/methods/clock.js';
import { defineStage, maybe, one } from '../src/runner/stage.js';
import { model, settings } from './common/artifacts.js';
import { isSetting } from './common/choices.js';
import { announce, rank, references, trialsOver } from './common/selection.js';

/** Ranks the ways to solve that were tried on the validation set, and tells a model the best one for each solver. */
export const selectSettings = defineStage({
  kind: 'select-settings',
  options: { by: choice(CRITERIA, 'primalIntegral') },
  inputs: {
    trials: trialsOver(isSetting),
    unlearned: maybe(trialsOver(isSetting)),
    references,
    model: maybe(one(model)),
  },
  output: settings,
  phaseOf: (): Phase => 'selection',
  takesPartial: true,
  run(inputs, { by }, context) {
    const { trials, unlearned = [], model: trained } = inputs;
    const [learned, plain] = [trials, unlearned].map((own) => own.map(({ labels, load }) => ({ labels, run: load() })));
    const baseline = learned.find((each) => !each.run.isLearned)?.run;
    if (trained && baseline) throw new InputError(`a model is given, and the trials of "${baseline.method}" use none`);
    const other = plain.find((each) => each.run.settings?.method !== NO_MODEL)?.run;
    if (other)
      throw new InputError(`the input "unlearned" takes runs of the method "${NO_MODEL}", not of "${other.method}"`);
    // The solver alone comes first, so that a model must do better than tie with it.
    const tried = waysTried([...plain, ...learned]);
    const candidates = tried.map((runs) => ({ setting: runs[0].settings as RunSettings, runs }));
    const scores = rank({ ...inputs, candidates, by, describe: describeSettings }, context);
    const ranked = scores.map(({ primalIntegral, primalGap, ...setting }) => setting);
    const bySolver = groupBy(ranked, ({ solver }) => solver);
    announce(`chose ${bySolver.map(([best]) => describeSettings(best)).join('; ')}`, context);
    context.attach(settingsScores, { by, scores });
    if (trained)
      context.publish('model.json', model.encode({ ...trained, uses: { ...trained.uses, ...usesOf(bySolver) } }));
    return { ranked };
  },
});

/** Fixings mostly hold the search back, so they become its default only if they were tried against hints or no model. */
function usesOf(bySolver: readonly RunSettings[][]): Model['uses'] {
  const isFair = (own: readonly RunSettings[]): boolean =>
    own[0].solver !== 'search' || own.some(({ method }) => method === 'hints' || method === NO_MODEL);
  return Object.fromEntries(
    bySolver.filter(isFair).map(([{ solver, method, ...rest }]) => [solver, { strategy: method, ...rest }]),
  );
}
