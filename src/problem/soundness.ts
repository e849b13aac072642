import { isRecord } from '../base/record.js';
import type { Problem } from './problem.js';

type ArrayType = typeof Uint8Array | typeof Int32Array | typeof Float64Array;

/** Why a value from outside is no `Problem`, if it is none. */
export function faultInProblem(problem: Problem): string | undefined {
  const { sense, variableNames, constant, terms, rows } = problem;
  if (!['min', 'max'].includes(sense)) return '"sense" must be min or max';
  if (!Array.isArray(variableNames)) return '"variableNames" must be a list';
  if (!Number.isFinite(constant)) return '"constant" must be a finite number';
  if (!isRecord(terms) || !isRecord(rows) || !Array.isArray(rows.names))
    return 'it needs "terms", and "rows" with "names"';
  const count = variableNames.length;
  const { isInteger = new Uint8Array(count) } = problem;
  const isSide = (value: number): boolean => !Number.isNaN(value);
  const isBound = (value: number, k: number): boolean => (isInteger[k] ? value === Math.round(value) : isSide(value));
  const isVariable = (value: number): boolean => value >= 0 && value < count;
  const [termCount, entryCount] = [terms.first, rows.index].map((array?: Int32Array) => array?.length ?? 0);
  const arrays: [string, unknown, ArrayType, number, (value: number, k: number) => boolean][] = [
    ['isBinary', problem.isBinary, Uint8Array, count, (value) => value <= 1],
    ['isInteger', isInteger, Uint8Array, count, (value, k) => value + problem.isBinary[k] <= 1],
    ['lower', problem.lower, Float64Array, count, isBound],
    ['upper', problem.upper, Float64Array, count, isBound],
    ['linear', problem.linear, Float64Array, count, Number.isFinite],
    ['diagonal', problem.diagonal, Float64Array, count, Number.isFinite],
    ['terms.first', terms.first, Int32Array, termCount, isVariable],
    ['terms.second', terms.second, Int32Array, termCount, (value, k) => isVariable(value) && value > terms.first[k]],
    ['terms.coefficient', terms.coefficient, Float64Array, termCount, Number.isFinite],
    ['rows.index', rows.index, Int32Array, entryCount, isVariable],
    ['rows.value', rows.value, Float64Array, entryCount, Number.isFinite],
    [
      'rows.start',
      rows.start,
      Int32Array,
      rows.names.length + 1,
      (value, k) => value >= 0 && value <= (rows.start[k + 1] ?? entryCount),
    ],
    ['rows.lower', rows.lower, Float64Array, rows.names.length, isSide],
    ['rows.upper', rows.upper, Float64Array, rows.names.length, isSide],
  ];
  for (const [name, array, type, length, isValid] of arrays) {
    if (!(array instanceof type) || array.length !== length)
      return `"${name}" must be a ${type.name} of length ${length}`;
    const place = array.findIndex((value, k) => !isValid(value, k));
    if (place >= 0) return `"${name}" cannot hold ${array[place]} at index ${place}`;
  }
  const fitsEncoding = problem.encoding?.kind !== 'products' || problem.encoding.first.length < count;
  return fitsEncoding ? undefined : 'its variables are not those of its "encoding"; leave that out';
}
