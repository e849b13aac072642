// One line for each format of problem files.
// Formats are not loaded lazily, as the library's `readProblem` is synchronous.
export { bqm } from './bqm/format.js';
export { lp } from './lp/format.js';
export { matrix } from './matrix/reader.js';
export { maxcut } from './maxcut/reader.js';
export { mps } from './mps/format.js';
export { opb } from './opb/format.js';
export { orlib } from './orlib/reader.js';
export { qaplib } from './qaplib/reader.js';
export { qplib } from './qplib/format.js';
export { qubo } from './qubo/format.js';
