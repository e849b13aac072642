import { isDeepStrictEqual } from 'node:util';
import { storedFormat, type StoredFormat } from '../base/files/stored-format.js';
import { readTextFile } from '../base/files/text-file.js';
import { errorAt } from '../base/input-error.js';
import { isInRange } from '../base/range.js';
import { isRecord } from '../base/record.js';
import { fingerprintOf } from '../problem/fingerprint.js';
import type { Problem } from '../problem/problem.js';
import type { SolverSettings } from '../solvers/solver.js';
import { architectureFault, type Architecture } from './architecture.js';
import { featureNamesOf } from './graphs/features.js';
import { isMemory, type Memory } from './memory/memory.js';
import { weightShapes, type Weights } from './network/weights.js';

export interface Model {
  /** The name of its loss, which is that of its method. */
  readonly loss: string;
  readonly architecture: Architecture;
  /** The names of the features of each kind of node, in the order in which the weights read them. */
  readonly features: Readonly<Record<string, readonly string[]>>;
  /** The fix ratio chosen on validation instances, once one has been. */
  readonly fixRatio?: number;
  /** For each solver that was tried on validation instances, how the model did best. */
  readonly uses?: Readonly<Record<string, ModelUse>>;
  readonly origin: Origin;
  readonly weights: Weights;
  /** The solutions of the training instances that share a structure. */
  readonly memories?: readonly Memory[];
}

/** The strategy of a solver that did best without the model. */
export const NO_MODEL = 'solver';

/** Besides these fields, it has one for each of its strategy's options. Their ranges are checked when it is used. */
export interface ModelUse extends Pick<SolverSettings, 'parameters' | 'formulation'> {
  readonly strategy: string;
}

/** How a model came to be. It holds no time or path, so that equal trainings give equal files. */
export interface Origin {
  readonly settings: Readonly<Record<string, string | number | boolean | undefined>>;
  readonly data: DataSummary;
  /** The epoch whose weights were kept, and their score on the validation instances if there were any. */
  readonly epoch: number;
  readonly brier?: number;
  /** That of the model that was fine-tuned. */
  readonly parent?: Origin;
}

export interface DataSummary {
  readonly instances: number;
  readonly fewestVariables: number;
  readonly mostVariables: number;
  /** Of the instances and their positives. */
  readonly sha256: string;
  /** How each instance's fingerprint starts. Models of earlier releases lack them. */
  readonly fingerprints?: readonly string[];
}

export const modelFormat: StoredFormat<Model> = /* @__PURE__ */ storedFormat('model', 5);

/** Whether the instance was among those that it, or a model that it was tuned from, was trained on. */
export function hasLearnedFrom(model: Model, problem: Problem): boolean {
  return hasFingerprint(model, fingerprintOf(problem));
}

export function hasFingerprint(model: Model, fingerprint: string): boolean {
  const isIn = (origin?: Partial<Origin>): boolean =>
    origin !== undefined &&
    (origin.data?.fingerprints?.some((start) => fingerprint.startsWith(start)) || isIn(origin.parent));
  return isIn(model.origin);
}

export function readModel(file: string): Model {
  const model = modelFormat.decode(readTextFile(file), file);
  const fault = faultInModel(model);
  if (fault) throw errorAt({ file }, `the model is damaged: ${fault}`);
  return model;
}

export function faultInModel({
  loss,
  architecture,
  features,
  fixRatio = 0,
  uses = {},
  weights,
  memories = [],
}: Partial<Model>): string | undefined {
  if (typeof loss !== 'string') return 'it names no loss';
  if (!isInRange(fixRatio, { minimum: 0, maximum: 1 })) return 'its fix ratio is not between 0 and 1';
  if (!isRecord(uses) || !Object.values(uses).every(isUse)) return 'its "uses" are not strategies with valid numbers';
  if (!Array.isArray(memories) || !memories.every(isMemory)) return 'its remembered solutions are not whole';
  if (!architecture) return 'it has no architecture';
  const fault = architectureFault(architecture);
  if (fault) return fault.cause;
  if (!isDeepStrictEqual(features, featureNamesOf(architecture)))
    return 'its features are not those of its architecture';
  const broken = Object.entries(weightShapes(architecture)).find(([name, [rows, columns = 1]]) => {
    const values = weights?.[name];
    return !(values instanceof Float32Array) || values.length !== rows * columns || !values.every(Number.isFinite);
  });
  return broken && `the weights "${broken[0]}" are missing, of the wrong size or not finite`;
}

function isUse(use: unknown): boolean {
  if (!isRecord(use)) return false;
  const { strategy, parameters = {}, formulation = '', ...options } = use;
  const isScalar = (value: unknown): boolean => typeof value !== 'object';
  if (!isRecord(parameters) || !Object.values(parameters).every(isScalar)) return false;
  const isNumber = (value: unknown): boolean => value === undefined || Number.isFinite(value);
  return typeof strategy === 'string' && typeof formulation === 'string' && Object.values(options).every(isNumber);
}
