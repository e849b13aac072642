// One line for each format of problem files.
export { lp } from './lp/format.js';
export { mps } from './mps/format.js';
export { qplib } from './qplib/format.js';
