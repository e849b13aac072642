import { writeTextFile } from '../base/files/atomic-write.js';
import { READ_OPTIONS, readProblem as readAnyFormat } from '../formats/problem-file.js';
import { writeProblem as writeAnyFormat } from '../formats/problem-writer.js';
import type { ReadOptions } from '../formats/read-options.js';
import { modelFormat, readModel as readStoredModel } from '../learning/model.js';
import { checked, checkedModel, checkedProblem } from './checks.js';
import { publicProblem } from './public-problem.js';

/** An MBQP in memory. Its other fields are private, and may change. */
export interface Problem {
  readonly sense: 'min' | 'max';
  readonly variableNames: readonly string[];
}

/** A trained network, with the solutions that it remembers. Its other fields are private, and may change. */
export interface Model {
  /** The name of the loss that it was trained with. */
  readonly loss: string;
  /** The share of the binaries that `solve` fixes, if a pipeline chose one. */
  readonly fixRatio?: number;
}

/** Reads a problem file, compressed or not. "-" is standard input. */
export function readProblem(file: string): Problem;
export function readProblem(file: string, options: ReadOptions): Problem;
export function readProblem(file: string, options: ReadOptions = {}): Problem {
  // As in `files.map(readProblem)`, the second argument may be an index.
  const given = typeof options === 'number' ? {} : options;
  return publicProblem(readAnyFormat(file, checked('readProblem', READ_OPTIONS, given, [])));
}

/** Writes the format that the file's name says. Gives a sentence for each thing that the format could not keep. */
export function writeProblem(file: string, problem: Problem): readonly string[] {
  return writeAnyFormat(file, checkedProblem('writeProblem', problem));
}

/** Reads a model that a pipeline or `writeModel` left. */
export function readModel(file: string): Model {
  return readStoredModel(file);
}

/** Writes a model as `mbqp solve --model` and `readModel` take it. */
export function writeModel(file: string, model: Model): void {
  writeTextFile(file, modelFormat.encode(checkedModel('writeModel', model)));
}
