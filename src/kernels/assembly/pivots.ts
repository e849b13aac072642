// The dual active-set method of src/solvers/convex/active-set.ts. An instance holds one problem.
export { addresses, create, refine, restart, setBounds, solve, widenReach } from './pivots/method';
export { value } from './pivots/pairs';
export { rayLength } from './pivots/drive';
export { work } from './memory';
