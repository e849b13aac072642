import { formatCsv } from '../src/base/files/csv.js';
import { groupBy } from '../src/base/group.js';
import { InputError } from '../src/base/input-error.js';
import { choice } from '../src/base/options.js';
import { isSeed } from '../src/base/seeds.js';
import {
  columnsOf,
  CRITERIA,
  describeSettings,
  scoreSettings,
  waysTried,
  type SettingsScore,
} from '../src/evaluation/metrics/settings.js';
import { settingsScores, type Phase } from '../src/evaluation/report/attachments.js';
import { NO_MODEL, type Model } from '../src/learning/model.js';
import type { RunSettings } from '../src/methods/clock.js';
import { defineStage, many, maybe, one } from '../src/runner/stage.js';
import { model, run, settings } from './common/artifacts.js';
import { isSetting } from './common/choices.js';
import { announce, comparable } from './common/partial-choice.js';
import { refuseTestInstances } from './common/splits.js';

/** A task gathers all the ways to solve that its trials' stage sweeps, and their seeds. */
const ways = many(run, {
  pools: ({ name, isDirect }) => isDirect && (isSetting(name) || isSeed(name)),
  isLabelled: true,
  refuses: refuseTestInstances,
});

/** Ranks the ways to solve that were tried on the validation set, and tells a model the best one for each solver. */
export const selectSettings = defineStage({
  kind: 'select-settings',
  options: { by: choice(CRITERIA, 'primalIntegral') },
  inputs: {
    trials: ways,
    unlearned: maybe(ways),
    references: maybe(many(run, { pools: ({ isDirect }) => isDirect })),
    model: maybe(one(model)),
  },
  output: settings,
  phaseOf: (): Phase => 'selection',
  takesPartial: true,
  run({ trials, unlearned = [], references = [], model: trained }, { by }, context) {
    const [learned, plain] = [trials, unlearned].map((own) =>
      own.map(({ labels = {}, load }) => ({ labels, run: load() })),
    );
    const baseline = learned.find((each) => !each.run.isLearned)?.run;
    if (trained && baseline) throw new InputError(`a model is given, and the trials of "${baseline.method}" use none`);
    const other = plain.find((each) => each.run.settings?.method !== NO_MODEL)?.run;
    if (other)
      throw new InputError(`the input "unlearned" takes runs of the method "${NO_MODEL}", not of "${other.method}"`);
    // The solver alone comes first, so that a model must do better than tie with it.
    const tried = waysTried([...plain, ...learned]);
    const scores = scoreSettings(
      comparable(tried, (each) => describeSettings(each.settings as RunSettings), context),
      references.map(({ load }) => load()),
      by,
    );
    const chosen = groupBy(scores, ({ solver }) => solver).map(([best]) => best);
    const rows = scores.map(columnsOf);
    context.report(rows[0]);
    announce(`chose ${chosen.map(describeSettings).join('; ')}`, context);
    context.attach(settingsScores, { by, scores });
    context.publish('scores.csv', formatCsv(rows));
    if (trained)
      context.publish('model.json', model.encode({ ...trained, uses: { ...trained.uses, ...usesOf(scores) } }));
    return { ranked: scores.map(({ primalIntegral, primalGap, ...rest }) => rest) };
  },
});

/** Fixings mostly hold the search back, so they become its default only if they were tried against hints or no model. */
function usesOf(scores: readonly SettingsScore[]): Model['uses'] {
  const isFair = (own: readonly SettingsScore[]): boolean =>
    own[0].solver !== 'search' || own.some(({ method }) => method === 'hints' || method === NO_MODEL);
  const bests = groupBy(scores, ({ solver }) => solver).filter(isFair);
  return Object.fromEntries(
    bests.map(([{ solver, method, steps, fixRatio, radius, parameters, formulation }]) => [
      solver,
      { strategy: method, steps, fixRatio, radius, parameters, formulation },
    ]),
  );
}
