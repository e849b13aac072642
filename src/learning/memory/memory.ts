import { sumOf } from '../../base/mean.js';
import { isRecord } from '../../base/record.js';
import { remembered } from '../../base/remembered.js';
import type { ColumnHashes } from './columns.js';

/**
 * The data set of a k-nearest-neighbours predictor: solved instances of one structure, each with a feature vector and
 * its best solution. Its field names are part of the model format, and versions before 5 lack the optional ones.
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
  /** In the same layout, the binaries that each instance lacks. */
  readonly absent?: Uint8Array;
  /** The solutions' values of the `integers`, one instance after another; NaN where one is lacking. */
  readonly values?: Float64Array;
  /** The leave-one-out Brier skill score of the neighbours' votes, which is at most 1. */
  readonly skill: number;
}

/** The variables' names. A variable's place is its index in `binaries` followed by `continuous`. */
export interface Structure {
  readonly binaries: readonly string[];
  readonly continuous: readonly string[];
  readonly columns?: ColumnHashes;
  /** The places of the integers' first bits, in rising order. Their other bits have no place. */
  readonly integers?: Int32Array;
}

/** Hashes that identify each row in another file. `signs` covers only its variables and their coefficients' signs. */
export interface RowHashes extends Readonly<Record<'name' | 'coefficients' | 'signs', Int32Array>> {
  /** The lowest and the highest hash of its variables, which mostly stay when a long row gains or loses one. */
  readonly lowest?: Int32Array;
  readonly highest?: Int32Array;
}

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

export function rememberedBy(memories: readonly Memory[] = []): number {
  return sumOf(memories.map(({ instances }) => instances));
}

export function placeCount({ binaries, continuous }: Structure): number {
  return binaries.length + continuous.length;
}

export function bytesPerSolution({ binaries }: Structure): number {
  return Math.ceil(binaries.length / 8);
}

/** The value of the binary or integer at this place. NaN if the instance lacks it. */
export function storedValue(memory: Memory, instance: number, place: number): number {
  const column = memory.integers?.length ? integerColumnsOf(memory).get(place) : undefined;
  if (column === undefined || !memory.values) return storedBit(memory, instance, place);
  return memory.values[instance * integerColumnsOf(memory).size + column];
}

/** For an integer, whether it is above 0. */
export function storedBit(memory: Memory, instance: number, place: number): number {
  const byte = instance * bytesPerSolution(memory) + (place >> 3);
  return ((memory.absent?.[byte] ?? 0) >> (place & 7)) & 1 ? NaN : (memory.solutions[byte] >> (place & 7)) & 1;
}

/** For the place of each integer, its column in `values`. */
export const integerColumnsOf = remembered(
  ({ integers = new Int32Array() }: Structure) => new Map(Array.from(integers, (place, column) => [place, column])),
);

/** Equal for instances with equal solutions. */
export function solutionKey(memory: Memory, instance: number): string {
  const partOf = (list: Uint8Array | Float64Array): string => {
    const bytes = list.byteLength / memory.instances;
    return Buffer.from(list.buffer, list.byteOffset + instance * bytes, bytes).toString('latin1');
  };
  return partOf(memory.solutions) + (memory.values ? partOf(memory.values) : '');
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
  const { columns = {}, integers = new Int32Array(), values = new Float64Array(), absent = solutions } = value;
  const places = binaries.length + continuous.length;
  return (
    isRecord(columns) &&
    (value.columns === undefined ||
      [columns.signs, columns.coefficients].every((list) => isFiniteArray(list, places))) &&
    integers instanceof Int32Array &&
    values instanceof Float64Array &&
    values.length === instances * integers.length &&
    Number.isFinite(skill) &&
    value.otherRows instanceof Int32Array &&
    new Set([...binaries, ...continuous]).size === places &&
    [rows.coefficients, rows.signs, rows.lowest, rows.highest].every(
      (list, k) => (k > 1 && !list) || isFiniteArray(list, rowCount),
    ) &&
    [data.centres, data.factors].every((list) => isFiniteArray(list, length)) &&
    isFiniteArray(points, instances * length) &&
    [solutions, absent].every((list) => isFiniteArray(list, instances * bytesPerSolution({ binaries, continuous })))
  );
}

function isNames(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((name) => typeof name === 'string');
}
