import { Random } from '../src/control/random.js';
import { FAMILIES, type FamilyName } from '../src/families/families.js';
import { formatLp } from '../src/formats/lp-writer.js';
import { choice, flag, integer, number, optional, text } from '../src/runner/options.js';
import { defineStage } from '../src/runner/stage.js';
import { instance } from './artifacts.js';
import { groupName, SPLITS } from './splits.js';

const count = integer({ default: 0, minimum: 0, maximum: 100_000 });

/** Draws instances of a family. Each has its own seed, so a larger data set keeps the instances it had. */
export const generate = defineStage({
  kind: 'generate',
  options: {
    family: choice(Object.keys(FAMILIES) as FamilyName[]),
    variables: integer({ default: 1000, minimum: 1, maximum: 100_000 }),
    density: number({ default: 0.25, minimum: 0, maximum: 1 }),
    selected: optional(number({ exclusiveMinimum: 0, maximum: 1 })),
    knapsacks: integer({ default: 5, minimum: 1 }),
    train: count,
    validation: count,
    test: count,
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
  items({ train, validation, test, group, ...drawing }, { family: _, ...swept }) {
    return Object.entries({ train, validation, test }).flatMap(([split, length]) =>
      Array.from({ length }, (_, index) => {
        const name = `${drawing.family}-${split}-${String(index + 1).padStart(3, '0')}`;
        const labels = { instance: name, split, group: group ?? groupName(drawing.family, swept) };
        return { name, labels, options: { ...drawing, split, index } };
      }),
    );
  },
  run(_, options, context) {
    const problem = FAMILIES[options.family](
      options,
      new Random(options.family, options.seed, options.split, options.index),
    );
    if (options.export) context.publish('instance.lp', formatLp(problem));
    return problem;
  },
});
