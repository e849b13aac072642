import { isRecord } from '../../base/record.js';

/** The solved instances of one structure: problems whose variables have the same names and types. */
export interface Memory extends Structure {
  readonly instances: number;
  /** The rows that hold some of the data. */
  readonly rows: RowMarks;
  /** The mark `coefficients` of each of the rest. */
  readonly otherRows: Int32Array;
  readonly data: VaryingData;
  /** For each instance in turn, its standardised data. */
  readonly points: Float32Array;
  /** For each instance in turn, one bit for each of `binaries`. */
  readonly solutions: Uint8Array;
  /** How well its instances foretell each other's solutions, up to 1. */
  readonly skill: number;
}

/** Names, sorted. A variable's place is its index in `binaries` followed by `continuous`. */
export interface Structure {
  readonly binaries: readonly string[];
  readonly continuous: readonly string[];
}

/** Hashes by which a row is known again. `signs` is of its variables and their signs alone. */
export type RowMarks = Readonly<Record<'name' | 'coefficients' | 'signs', Int32Array>>;

/** The numbers of a profile that instances are compared by, as (value − centre) · factor. */
export interface VaryingData {
  readonly places: Int32Array;
  readonly centres: Float64Array;
  readonly factors: Float64Array;
}

/** Above this, recall is worth its time without a trial. Repeated models lie above 0.7, and random families near 0. */
const LEAST_SKILL = 0.5;

export function isSkilled({ skill }: Memory): boolean {
  return skill >= LEAST_SKILL;
}

export function bytesOfASolution({ binaries }: Structure): number {
  return Math.ceil(binaries.length / 8);
}

export function storedValue(memory: Memory, instance: number, place: number): number {
  return (memory.solutions[instance * bytesOfASolution(memory) + (place >> 3)] >> (place & 7)) & 1;
}

/** Whether what was read from a file has the shape of a memory. */
export function isMemory(value: unknown): boolean {
  if (!isRecord(value) || !isRecord(value.rows) || !isRecord(value.data)) return false;
  const { binaries, continuous, instances, rows, data, points, solutions, skill } = value;
  if (!isNames(binaries) || !isNames(continuous) || !(data.places instanceof Int32Array)) return false;
  if (typeof instances !== 'number' || !Number.isInteger(instances) || instances < 1) return false;
  const { length } = data.places;
  const rowCount = rows.name instanceof Int32Array ? rows.name.length : NaN;
  const holds = (list: unknown, count: number): boolean =>
    ArrayBuffer.isView(list) &&
    (list as Float64Array).length === count &&
    (list as Float64Array).every(Number.isFinite);
  return (
    Number.isFinite(skill) &&
    value.otherRows instanceof Int32Array &&
    new Set([...binaries, ...continuous]).size === binaries.length + continuous.length &&
    [rows.coefficients, rows.signs].every((list) => holds(list, rowCount)) &&
    [data.centres, data.factors].every((list) => holds(list, length)) &&
    holds(points, instances * length) &&
    holds(solutions, instances * bytesOfASolution({ binaries, continuous }))
  );
}

function isNames(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((name) => typeof name === 'string');
}
