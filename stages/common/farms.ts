import { integer, number, optional, text, type FileInput, type ValuesOf } from '../../src/base/options.js';
import { Random } from '../../src/base/random.js';
import type { Instance } from '../../src/families/family.js';
import { USUAL_FARM, wflop } from '../../src/families/wflop.js';
import { readClimate, siteFilesOf } from '../../src/wind/formats/regions.js';

/** The options of the stages that draw wind farms. */
export const farmOptions = {
  regionsFolder: optional(text()),
  scenarios: integer({ default: USUAL_FARM.scenarios, minimum: 1, maximum: 10_000 }),
  spacing: number({ default: USUAL_FARM.spacing, minimum: 0 }),
  gridStep: number({ default: USUAL_FARM.gridStep, exclusiveMinimum: 0 }),
};

interface Draw {
  readonly variables: number;
  readonly selected?: number;
  readonly seed: number;
  readonly region: string;
  readonly split: string;
  readonly index: number;
}

/** All that one farm depends on. Of its region, that is only the climate of the site that it drew. */
export type FarmTask = Draw & Omit<ValuesOf<typeof farmOptions>, 'regionsFolder'> & { readonly climate: FileInput };

export function farmTask(options: Draw & ValuesOf<typeof farmOptions>): FarmTask {
  const { variables, selected, seed, region, split, index, scenarios, spacing, gridStep } = options;
  const sites = siteFilesOf(region, options.regionsFolder);
  const $file = sites[new Random('site', seed, region, split, index).below(sites.length)];
  return { variables, selected, seed, region, split, index, scenarios, spacing, gridStep, climate: { $file } };
}

export function drawFarm(task: FarmTask): Instance {
  const farm = { ...task, climate: readClimate(task.climate.$file) };
  return wflop(
    { ...task, density: 0, knapsacks: 0, farm },
    new Random('wflop', task.seed, task.region, task.split, task.index),
  );
}
