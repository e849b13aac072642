import { parse } from 'node:path';
import {
  choiceOrModule,
  flag,
  integer,
  number,
  optional,
  scalars,
  text,
  type ModuleInput,
} from '../src/base/options.js';
import { Random } from '../src/base/random.js';
import type { FamilyParameters } from '../src/families/family.js';
import { FAMILIES, type FamilyName } from '../src/families/registry.js';
import { formatLp } from '../src/formats/lp/writer.js';
import type { Problem } from '../src/problem/problem.js';
import { defineStage } from '../src/runner/stage.js';
import { instance } from './common/artifacts.js';
import { drawFarm, farmOptions, farmTask } from './common/farms.js';
import { groupName, instanceName, secondsToDraw, SPLITS, splitSize } from './common/splits.js';

/** Draws instances of a family. Each has its own seed, so a larger data set keeps the instances it had. */
export const generate = defineStage({
  kind: 'generate',
  options: {
    family: choiceOrModule(Object.keys(FAMILIES) as FamilyName[]),
    variables: integer({ default: 1000, minimum: 1, maximum: 100_000 }),
    density: number({ default: 0.25, minimum: 0, maximum: 1 }),
    selected: optional(number({ exclusiveMinimum: 0, maximum: 1 })),
    knapsacks: integer({ default: 5, minimum: 1 }),
    parameters: optional(scalars()),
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
    const { family, variables, density, selected, knapsacks, seed, group, parameters } = options;
    const stem = typeof family === 'string' ? family : parse(family.$module).name;
    return SPLITS.flatMap((split) =>
      Array.from({ length: options[split] }, (_, index) => {
        const name = instanceName(stem, split, index);
        const drawing =
          family === 'wflop'
            ? { family, ...farmTask({ ...options, split, index }) }
            : { family, variables, density, selected, knapsacks, parameters, seed, split, index };
        const labels = { instance: name, split, group: group ?? groupName(stem, swept) };
        return { name, labels, options: { ...drawing, export: options.export } };
      }),
    );
  },
  seconds: secondsToDraw,
  async run(_, task, context) {
    const problem = task.family === 'wflop' ? drawFarm(task) : await draw(task);
    if (task.export) context.publish('instance.lp', formatLp(problem));
    return problem;
  },
});

async function draw(
  task: FamilyParameters & {
    family: FamilyName | ModuleInput;
    parameters?: object;
    seed: number;
    split: string;
    index: number;
  },
): Promise<Problem> {
  const { family, variables, density, selected, parameters, seed, split, index } = task;
  if (typeof family === 'string') return FAMILIES[family](task, new Random(family, seed, split, index));
  const { drawFromModule } = await import('../src/families/user-family.js');
  return drawFromModule(
    family.$module,
    { variables, density, selected, ...parameters },
    new Random('module', seed, split, index),
  );
}
