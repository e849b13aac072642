// A sparse LDLᵀ factorisation, and the interior-point method of src/solvers/convex/interior-point.ts on top of it.
// An instance holds one matrix.
export { work } from './memory';
export { analyse, factorAddresses, factorise, solve } from './interior/numeric';
export { advance, begin, createPath, measure, pathAddresses, primalError, resume } from './interior/path';
export { create, supernodes } from './interior/symbolic';
