import { storedFormat } from '../../src/base/files/stored-format.js';
import type { Evaluation } from '../../src/evaluation/metrics/evaluation.js';
import type { Samples } from '../../src/learning/samples.js';
import type { Run, RunSettings } from '../../src/methods/clock.js';
import type { Relaxation } from '../../src/methods/common/relaxation.js';

// What stages hand to each other. The annotations keep a format out of the code hash of stages that do not use it.
export { modelFormat as model } from '../../src/learning/model.js';
export { instanceFormat as instance } from '../../src/families/stored-instance.js';
export const relaxation = /* @__PURE__ */ storedFormat<Relaxation>('relaxation', 1);
export const samples = /* @__PURE__ */ storedFormat<Samples>('samples', 3);
export const run = /* @__PURE__ */ storedFormat<Run>('run', 1);
export const fixRatio = /* @__PURE__ */ storedFormat<{ readonly value: number }>('fix-ratio', 1);
/** The best comes first. */
export const settings = /* @__PURE__ */ storedFormat<{ readonly ranked: readonly RunSettings[] }>('settings', 2);
export const evaluation = /* @__PURE__ */ storedFormat<Evaluation>('evaluation', 1);
export const report = /* @__PURE__ */ storedFormat<{ readonly files: readonly string[] }>('report', 1);
