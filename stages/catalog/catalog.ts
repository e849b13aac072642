import { codeOfModule } from '../../src/base/modules/user-module.js';
import { remembered } from '../../src/base/remembered.js';
import type { Catalog, StageDefinition } from '../../src/runner/stage.js';
import { refuseTestInstances } from '../common/splits.js';
import { codeVersion } from '../common/versions.js';

// A kind's file is named after it, which is how the build finds the code to hash.
const STAGES: Readonly<Record<string, () => Promise<StageDefinition>>> = {
  generate: async () => (await import('../generate.js')).generate,
  import: async () => (await import('../import.js')).importFiles,
  'cross-region': async () => (await import('../cross-region.js')).crossRegion,
  relax: async () => (await import('../relax.js')).relax,
  'randomized-relax-search': async () => (await import('../randomized-relax-search.js')).randomizedRelaxSearch,
  'solver-pool': async () => (await import('../solver-pool.js')).solverPool,
  'improve-samples': async () => (await import('../improve-samples.js')).improveSamples,
  train: async () => (await import('../train.js')).train,
  'select-by-brier': async () => (await import('../select-by-brier.js')).selectByBrier,
  'select-fix-ratio': async () => (await import('../select-fix-ratio.js')).selectFixRatio,
  'select-settings': async () => (await import('../select-settings.js')).selectSettings,
  infer: async () => (await import('../infer.js')).infer,
  baseline: async () => (await import('../baseline.js')).baseline,
  external: async () => (await import('../external.js')).external,
  evaluate: async () => (await import('../evaluate.js')).evaluate,
  report: async () => (await import('../report.js')).report,
  exec: async () => (await import('../exec.js')).exec,
};

/** Even a repeated `import` takes a noticeable share of a short task. */
const loaded = remembered((load: () => Promise<StageDefinition>) => load());

export const catalog: Catalog = {
  kinds: Object.keys(STAGES),
  load: async (uses) =>
    Object.hasOwn(STAGES, uses) ? loaded(STAGES[uses]) : (await import('./user-stage.js')).loadUserStage(uses),
  codeOf: (uses) => (Object.hasOwn(STAGES, uses) ? codeVersion('stages', uses) : codeOfModule(uses)),
  refusesToChooseOn: refuseTestInstances,
};
