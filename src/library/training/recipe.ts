import { inPackage } from '../../base/files/package-folder.js';
import type { GivenSettings } from '../../learning/training/recipe.js';
import { Params } from '../../runner/spec/params.js';
import { SpecSource } from '../../runner/spec/source.js';

interface Stages {
  readonly samples: { readonly with: { readonly solutions: number; readonly timeLimit: number } };
  readonly candidates: {
    readonly with: GivenSettings;
    readonly matrix: { readonly graph: readonly GivenSettings['graph'][] };
  };
}

/** The one recipe for learning from a user's problems. `mbqp train` runs it, and the library's `train` follows it. */
export function recipeFile(): string {
  return inPackage('pipelines', 'train.yaml');
}

/** The solutions to keep of each problem, the seconds to search for them, and the networks to train on them. */
export function readRecipe(): { solutions: number; collectionTime: number; networks: GivenSettings[] } {
  const source = new SpecSource(recipeFile());
  const { params, stages } = source.data as Record<string, unknown>;
  const { samples, candidates } = new Params(source, params, []).substitute(stages, ['stages']) as Stages;
  return {
    solutions: samples.with.solutions,
    collectionTime: samples.with.timeLimit,
    // The time limit is a share of the command's budget, and the library has no budget.
    networks: candidates.matrix.graph.map((graph) => ({ ...candidates.with, graph, timeLimit: undefined })),
  };
}
