import { getOrCompute } from '../../base/remembered.js';
import { hashedOn, mixBits } from './hashes.js';

/** Names, each cut into its words and numbers. `on_g3_20240131` has the fields on, g, 3 and 20240131. */
export interface Patterns {
  /** For each name, a hash of its variable's type, its separators, and which of its fields are numbers. */
  readonly shapes: Int32Array;
  /** A word is its hash. Those of name k begin at `starts[k]`. */
  readonly fields: readonly number[];
  readonly starts: Int32Array;
  /** For each shape, the values that each of its fields takes. */
  readonly values: ReadonlyMap<number, readonly Set<number>[]>;
}

/** What two variables must share to match. Those with one key are matched in this order. */
export interface Keys {
  readonly keys: ArrayLike<number>;
  readonly order: Iterable<number>;
}

const DIGIT = 1;
const LETTER = 2;
const SEPARATOR = 3;

export function patternsOf(names: readonly string[], typeOf: (variable: number) => number): Patterns {
  const shapes = new Int32Array(names.length);
  const starts = new Int32Array(names.length + 1);
  const fields: number[] = [];
  const values = new Map<number, Set<number>[]>();
  names.forEach((name, k) => {
    shapes[k] = cut(name, typeOf(k), fields);
    starts[k + 1] = fields.length;
    const sets = getOrCompute(values, shapes[k], () => fields.slice(starts[k]).map(() => new Set<number>()));
    for (let field = 0; field < sets.length; field++) sets[field].add(fields[starts[k] + field]);
  });
  return { shapes, fields, starts, values };
}

/**
 * A field that has moved, such as a date or an hour of the year, is left out of the keys, and only orders the names that
 * then share one. A field that has gained or lost a few values, such as a unit's number, stays in.
 */
export function keysByPattern(known: Patterns, found: Patterns): [known: Keys, found: Keys] {
  const areKept = new Map<number, boolean[]>();
  for (const [shape, sets] of found.values) {
    const others = known.values.get(shape);
    areKept.set(
      shape,
      sets.map((set, field) => isSteady(set, others?.[field])),
    );
  }
  return [keysOf(known, areKept), keysOf(found, areKept)];
}

/** Adds the name's fields, and gives its shape. */
function cut(name: string, type: number, fields: number[]): number {
  let shape = mixBits(type + 1);
  for (let at = 0, last = SEPARATOR; at < name.length; at++) {
    const code = name.charCodeAt(at);
    const kind = kindOf(code);
    if (kind === SEPARATOR) shape = hashedOn(shape, code);
    else if (kind !== last) {
      shape = hashedOn(shape, kind);
      fields.push(0);
    }
    const end = fields.length - 1;
    if (kind !== SEPARATOR) fields[end] = kind === DIGIT ? 10 * fields[end] + code - 48 : hashedOn(fields[end], code);
    last = kind;
  }
  return shape;
}

function kindOf(code: number): number {
  if (code >= 48 && code <= 57) return DIGIT;
  return code > 127 || ((code | 32) >= 97 && (code | 32) <= 122) ? LETTER : SEPARATOR;
}

/** As many values as before, but other ones, have all moved. */
function isSteady(one: ReadonlySet<number>, other: ReadonlySet<number> = new Set()): boolean {
  const shared = [...one].filter((value) => other.has(value)).length;
  return one.size === other.size ? shared === one.size : 2 * shared > Math.max(one.size, other.size);
}

function keysOf({ shapes, fields, starts, values }: Patterns, areKept: ReadonlyMap<number, boolean[]>): Keys {
  const keys = shapes.map((shape, k) => {
    let key = shape;
    const kept = areKept.get(shape) ?? [];
    for (let field = 0; field < kept.length; field++) if (kept[field]) key = mixBits(key + fields[starts[k] + field]);
    return key;
  });
  const order = [...shapes.keys()];
  const hasRanks = [...values].some(([shape, sets]) =>
    sets.some(({ size }, field) => size > 1 && areKept.get(shape)?.[field] === false),
  );
  const byFields = (one: number, other: number): number => {
    for (let field = 0; field < starts[one + 1] - starts[one]; field++) {
      const difference = fields[starts[one] + field] - fields[starts[other] + field];
      if (difference !== 0) return difference;
    }
    return 0;
  };
  return {
    keys,
    order: hasRanks ? order.sort((one, other) => shapes[one] - shapes[other] || byFields(one, other)) : order,
  };
}
