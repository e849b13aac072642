// All that the package exports. Whatever is named here must keep working in every later release.
export { InputError } from '../base/input-error.js';
export type { ReadOptions } from '../formats/read-options.js';
export type { StrategyReport } from '../solvers/strategy-tally.js';
export {
  buildProblem,
  type ProblemDescription,
  type RowDescription,
  type VariableDescription,
} from './build-problem.js';
export { readModel, readProblem, writeModel, writeProblem, type Model, type Problem } from './files.js';
export { predict } from './predict.js';
export { problemFromArrays, type ProblemArrays, type SparseEntries } from './problem-arrays.js';
export { runPipeline, type PipelineOptions, type PipelineResult, type StageResult } from './run-pipeline.js';
export { openSolver, solve, type SolveOptions, type WarmSolver } from './solve.js';
export type { SolveResult, TracePoint } from './solve-result.js';
export { train, type TrainOptions } from './train.js';
