// Throughout the network kernels, sizes and offsets of f32 rows are in bytes, and matrices are row-major.
export { edgesBackward, edgesForward } from './edges';
export { weightedSums } from './sums';
export { termsBackward, termsForward } from './terms';
