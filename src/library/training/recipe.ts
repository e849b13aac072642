import { inPackage } from '../../base/files/package-folder.js';
import type { GivenSettings } from '../../learning/training/recipe.js';
import { Params } from '../../runner/spec/params.js';
import { SpecSource } from '../../runner/spec/source.js';

export type RecipeName = 'train' | 'train-mixed' | 'train-more';

interface Stages {
  readonly samples: { readonly with: { readonly solutions: number; readonly timeLimit: number } };
  readonly candidates: {
    readonly with: GivenSettings;
    readonly matrix?: { readonly graph: readonly GivenSettings['graph'][] };
  };
}

/** The recipes for learning from a user's problems. `mbqp train` runs them, and the library's `train` follows them. */
export function recipeFile(name: RecipeName): string {
  return inPackage('pipelines', `${name}.yaml`);
}

/** The solutions to keep of each problem, the seconds to search for them, and the networks to train on them. */
export function readRecipe(name: RecipeName): { solutions: number; collectionTime: number; networks: GivenSettings[] } {
  const source = new SpecSource(recipeFile(name));
  const { params, stages } = source.data as Record<string, unknown>;
  const { samples, candidates } = new Params(source, params, []).substitute(stages, ['stages']) as Stages;
  const graphs = candidates.matrix?.graph ?? [candidates.with.graph];
  return {
    solutions: samples.with.solutions,
    collectionTime: samples.with.timeLimit,
    // The time limit and the threads are shares of the command's budget, and the library has no budget.
    networks: graphs.map((graph) => ({ ...candidates.with, graph, timeLimit: undefined, threads: undefined })),
  };
}
