import { isRecord } from '../../base/record.js';

/**
 * The data set of a k-nearest-neighbours predictor: solved instances of one structure, each with a feature vector and
 * its best solution. Its field names are part of the model format.
 */
export interface Memory extends Structure {
  readonly instances: number;
  /** The hashes of the rows that features are read from. */
  readonly rows: RowHashes;
  /** The `coefficients` hash of each other row. */
  readonly otherRows: Int32Array;
  readonly data: FeatureSelection;
  /** The scaled feature vectors, one instance after another. */
  readonly points: Float32Array;
  /** The solutions, one instance after another, with a bit for each of `binaries`. */
  readonly solutions: Uint8Array;
  /** The leave-one-out Brier skill score of the neighbours' votes, which is at most 1. */
  readonly skill: number;
}

/** The variables' names, sorted. A variable's place is its index in `binaries` followed by `continuous`. */
export interface Structure {
  readonly binaries: readonly string[];
  readonly continuous: readonly string[];
}

/** Hashes that identify each row in another file. `signs` covers only its variables and their coefficients' signs. */
export type RowHashes = Readonly<Record<'name' | 'coefficients' | 'signs', Int32Array>>;

/** The indices of the raw features that are kept. Each is scaled as (value − centre) · factor. */
export interface FeatureSelection {
  readonly places: Int32Array;
  readonly centres: Float64Array;
  readonly factors: Float64Array;
}

/** From this skill on, `recall` is used without a trial. Repeated models score above 0.7, and random families near 0. */
const MIN_SKILL = 0.5;

export function isSkilled({ skill }: Memory): boolean {
  return skill >= MIN_SKILL;
}

export function bytesPerSolution({ binaries }: Structure): number {
  return Math.ceil(binaries.length / 8);
}

export function storedValue(memory: Memory, instance: number, place: number): number {
  return (memory.solutions[instance * bytesPerSolution(memory) + (place >> 3)] >> (place & 7)) & 1;
}

/** Whether what was read from a file has the shape of a memory. */
export function isMemory(value: unknown): boolean {
  if (!isRecord(value) || !isRecord(value.rows) || !isRecord(value.data)) return false;
  const { binaries, continuous, instances, rows, data, points, solutions, skill } = value;
  if (!isNames(binaries) || !isNames(continuous) || !(data.places instanceof Int32Array)) return false;
  if (typeof instances !== 'number' || !Number.isInteger(instances) || instances < 1) return false;
  const { length } = data.places;
  const rowCount = rows.name instanceof Int32Array ? rows.name.length : NaN;
  const isFiniteArray = (list: unknown, count: number): boolean =>
    ArrayBuffer.isView(list) &&
    (list as Float64Array).length === count &&
    (list as Float64Array).every(Number.isFinite);
  return (
    Number.isFinite(skill) &&
    value.otherRows instanceof Int32Array &&
    new Set([...binaries, ...continuous]).size === binaries.length + continuous.length &&
    [rows.coefficients, rows.signs].every((list) => isFiniteArray(list, rowCount)) &&
    [data.centres, data.factors].every((list) => isFiniteArray(list, length)) &&
    isFiniteArray(points, instances * length) &&
    isFiniteArray(solutions, instances * bytesPerSolution({ binaries, continuous }))
  );
}

function isNames(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((name) => typeof name === 'string');
}
