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
  type OptionValues,
} from '../src/base/options.js';
import type { Phase } from '../src/evaluation/report/attachments.js';
import { drawInstance, type Draw, type Family, type FamilyParameters, type Instance } from '../src/families/family.js';
import * as registry from '../src/families/registry.js';
import type { Written } from '../src/formats/format.js';
import { formatLp } from '../src/formats/lp/writer.js';
import type { Problem } from '../src/problem/problem.js';
import { defineStage } from '../src/runner/stage.js';
import { instance } from './common/artifacts.js';
import { groupName, instanceName, secondsToDraw, SPLITS, splitSize } from './common/splits.js';
import { unreadByFamily } from './common/unread-by-family.js';

const FAMILIES: Readonly<Record<string, Family<Draw, Draw>>> = registry;

/** The options that families add. Each is given only its own. */
const familyOptions: object = Object.fromEntries(
  Object.values(FAMILIES).flatMap(({ options = {} }) => Object.entries(options)),
);

/** Draws instances of a family. */
export const generate = defineStage({
  kind: 'generate',
  options: {
    family: choiceOrModule(Object.keys(FAMILIES)),
    variables: integer({ default: 1000, minimum: 1, maximum: 100_000 }),
    density: number({ default: 0.25, minimum: 0, maximum: 1 }),
    selected: optional(number({ exclusiveMinimum: 0, maximum: 1 })),
    knapsacks: integer({ default: 5, minimum: 1 }),
    parameters: optional(scalars()),
    ...familyOptions,
    train: splitSize,
    validation: splitSize,
    test: splitSize,
    seed: integer({ default: 0 }),
    group: optional(text()),
    export: flag(false),
  },
  inputs: {},
  output: instance,
  phaseOf: (): Phase => 'instances',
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
        const given = { variables, density, selected, knapsacks, parameters, seed, split, index };
        const own = typeof family === 'string' ? parametersOf(FAMILIES[family], given, options) : given;
        const labels = { instance: name, split, group: group ?? groupName(stem, swept) };
        return { name, labels, options: { family, variables, ...own, export: options.export } };
      }),
    );
  },
  unread: unreadByFamily,
  seconds: secondsToDraw,
  async run(_, task, context) {
    const problem = await draw(task.family, task);
    if (task.export) {
      const { text, warnings } = await exported(task.family, problem);
      context.publish('instance.lp', text);
      if (warnings.length > 0) context.note(`instance.lp: ${warnings.join(' ')}`);
    }
    return problem;
  },
});

/** All that one instance of the family depends on. */
function parametersOf(family: Family<Draw, Draw>, common: FamilyParameters, options: OptionValues): Draw {
  const own = Object.keys(family.options ?? {}).map((name) => [name, options[name]] as const);
  const given = { ...common, ...Object.fromEntries(own) };
  return family.resolve?.(given) ?? given;
}

/** The names in a user's family may be ones that other solvers misread. */
async function exported(family: string | ModuleInput, problem: Problem): Promise<Written> {
  if (typeof family === 'string') return { text: formatLp(problem), warnings: [] };
  const { lp } = await import('../src/formats/lp/format.js');
  return lp.write?.(problem) as Written;
}

async function draw(family: string | ModuleInput, parameters: Draw): Promise<Instance> {
  if (typeof family === 'string') return drawInstance(family, FAMILIES[family], parameters);
  const { moduleFamily } = await import('../src/families/user-family.js');
  return drawInstance<Draw>('module', moduleFamily(family.$module), parameters);
}
