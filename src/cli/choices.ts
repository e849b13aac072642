import * as formats from '../formats/registry.js';
import { SOLUTION_DIALECTS } from '../formats/solution-dialects.js';
import { unitNames } from '../wind/formats/units.js';

// The names that flags take, from the registries. The build puts the values in this file's place, so that starting a
// command loads none of the files below. So it may export only plain data.
export { REPEATS, SENSES, TRIANGLES } from '../formats/read-options.js';
export { SOLUTION_DIALECTS };
export { BACKEND_CHOICES } from '../learning/network/backend-names.js';
export { BASELINE_NAMES, LEARNED_METHOD_NAMES, METHOD_OPTIONS } from '../methods/registry.js';
export { FORMULATIONS, PROGRAM_NAMES, SOLVER_NAMES } from '../solvers/registry.js';
export { WAKE_NAMES } from '../wind/wake-names.js';

export const FORMAT_NAMES = Object.keys(formats);
const problemDialects = Object.values(formats).flatMap(({ dialects = [] }) => dialects);
export const DIALECTS = [...new Set([...problemDialects, ...SOLUTION_DIALECTS])];
export const SPEED_UNITS = unitNames('speed');
