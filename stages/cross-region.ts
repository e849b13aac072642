import { choice, flag, integer, number, optional, texts } from '../src/base/options.js';
import type { Phase } from '../src/evaluation/report/attachments.js';
import { drawInstance } from '../src/families/family.js';
import { farmOptions, wflop, type FarmParameters } from '../src/families/wflop.js';
import { formatLp } from '../src/formats/lp/writer.js';
import { defineStage, type Item } from '../src/runner/stage.js';
import { DESIGNS, foldsOf } from '../src/wind/folds.js';
import { instance } from './common/artifacts.js';
import { groupName, instanceName, secondsToDraw, splitSize } from './common/splits.js';

/** Draws wind farms so that each model learns in some regions and is tested in others. */
export const crossRegion = defineStage({
  kind: 'cross-region',
  options: {
    design: choice(DESIGNS, 'holdout'),
    trainRegions: texts(),
    testRegions: texts(),
    homeModels: flag(false),
    train: splitSize,
    validation: splitSize,
    test: splitSize,
    variables: integer({ default: 1000, minimum: 1, maximum: 20_000 }),
    selected: optional(number({ exclusiveMinimum: 0, maximum: 1 })),
    seed: integer({ default: 0 }),
    export: flag(false),
    ...farmOptions,
  },
  inputs: {},
  output: instance,
  phaseOf: (): Phase => 'instances',
  check({ design, trainRegions, testRegions, train, test }) {
    if (train === 0 || test === 0)
      return { option: train === 0 ? 'train' : 'test', cause: 'train and test must be above 0' };
    const shared = testRegions.find((region) => trainRegions.includes(region));
    if (shared && design === 'holdout') return { option: 'testRegions', cause: `"${shared}" is a training region too` };
    const isAlone = design === 'leave-one-out' && new Set([...trainRegions, ...testRegions]).size < 2;
    return isAlone ? { option: 'design', cause: 'leave-one-out needs at least two regions' } : undefined;
  },
  items(options, swept) {
    const item = (
      region: string,
      split: string,
      index: number,
      trainedOn?: string,
    ): Item<FarmParameters & { export: boolean }> => {
      const name = instanceName(region, split, index);
      return {
        name,
        labels: { instance: name, split, group: groupName(region, swept) },
        axes: trainedOn === undefined ? undefined : { trainedOn },
        options: { ...wflop.resolve({ ...options, region, split, index }), export: options.export },
      };
    };
    const { folds, tests } = foldsOf(options.design, options.trainRegions, options.testRegions, options.homeModels);
    // The regions of a mix take turns, so that a larger set keeps the instances it had.
    const learning = folds.flatMap(({ name, regions }) =>
      (['train', 'validation'] as const).flatMap((split) =>
        Array.from({ length: options[split] }, (_, k) =>
          item(regions[k % regions.length], split, Math.floor(k / regions.length), name),
        ),
      ),
    );
    return learning.concat(
      tests.flatMap(({ region, fold }) =>
        Array.from({ length: options.test }, (_, k) => item(region, 'test', k, fold)),
      ),
    );
  },
  seconds: secondsToDraw,
  async run(_, task, context) {
    const farm = await drawInstance('wflop', wflop, task);
    if (task.export) context.publish('instance.lp', formatLp(farm));
    return farm;
  },
});
