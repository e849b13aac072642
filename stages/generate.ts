import { Random } from '../src/control/random.js';
import { FAMILIES, type FamilyName } from '../src/families/families.js';
import { formatLp } from '../src/formats/lp-writer.js';
import { choice, flag, integer, number, optional, text } from '../src/runner/options.js';
import { defineStage } from '../src/runner/stage.js';
import { instance } from './artifacts.js';
import { drawFarm, farmOptions, farmTask } from './farms.js';
import { groupName, instanceName, SPLITS, splitSize } from './splits.js';

/** Draws instances of a family. Each has its own seed, so a larger data set keeps the instances it had. */
export const generate = defineStage({
  kind: 'generate',
  options: {
    family: choice(Object.keys(FAMILIES) as FamilyName[]),
    variables: integer({ default: 1000, minimum: 1, maximum: 100_000 }),
    density: number({ default: 0.25, minimum: 0, maximum: 1 }),
    selected: optional(number({ exclusiveMinimum: 0, maximum: 1 })),
    knapsacks: integer({ default: 5, minimum: 1 }),
    region: text('california'),
    ...farmOptions,
    train: splitSize,
    validation: splitSize,
    test: splitSize,
    seed: integer({ default: 0 }),
    group: optional(text()),
    export: flag(false),
  },
  inputs: {},
  output: instance,
  check: (options) =>
    SPLITS.some((split) => options[split] > 0)
      ? undefined
      : { option: 'test', cause: 'train, validation and test are all 0' },
  items(options, { family: _, ...swept }) {
    const { family, variables, density, selected, knapsacks, seed, group } = options;
    return SPLITS.flatMap((split) =>
      Array.from({ length: options[split] }, (_, index) => {
        const name = instanceName(family, split, index);
        const drawing =
          family === 'wflop'
            ? { family, ...farmTask({ ...options, split, index }) }
            : { family, variables, density, selected, knapsacks, seed, split, index };
        const labels = { instance: name, split, group: group ?? groupName(family, swept) };
        return { name, labels, options: { ...drawing, export: options.export } };
      }),
    );
  },
  run(_, task, context) {
    const problem =
      task.family === 'wflop'
        ? drawFarm(task)
        : FAMILIES[task.family](task, new Random(task.family, task.seed, task.split, task.index));
    if (task.export) context.publish('instance.lp', formatLp(problem));
    return problem;
  },
});
