// Throughout the network kernels, sizes and offsets of f32 rows are in bytes, and matrices are row-major.
export { edgesBackward, edgesForward } from './edges';
export * from './elementwise';
export { addMoments, respond } from './expectation';
export { addLayerGradients, addProduct, dense, maskByOutput, transpose } from './matrix';
export { addUpdate, normaliseBackward, normaliseSum } from './residual';
export { sumBothWays, sumOver } from './sums';
export { termsBackward, termsForward } from './terms';
export { throughRows, throughRowsBackward } from './through-rows';
