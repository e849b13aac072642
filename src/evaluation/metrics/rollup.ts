import { escape, from, op } from 'arquero';

/**
 * A row for each combination of the keys, in the order of first appearance, with arquero's aggregates over its rows.
 * They are grouped by JSON, as arquero's own key of several columns would merge labels that contain `"|"`.
 */
export function rollup<Row extends object, Key extends keyof Row & string, Aggregates extends Record<string, unknown>>(
  rows: readonly Row[],
  keys: readonly Key[],
  aggregates: Aggregates,
): (Pick<Row, Key> & Aggregates)[] {
  if (rows.length === 0) return [];
  const columns = { ...Object.fromEntries(keys.map((key) => [key, op.any(key)])), ...aggregates };
  // An optional field may be in no row, and arquero refuses to aggregate a column that it does not have.
  return from(rows, [...new Set([...rows, aggregates].flatMap(Object.keys))])
    .groupby({ json: escape((row: Row) => JSON.stringify(keys.map((key) => row[key]))) })
    .rollup(columns)
    .objects({ columns: Object.keys(columns) }) as (Pick<Row, Key> & Aggregates)[];
}

/** Makes aggregates that keep the names of their columns. Each is typed as its result, which types the rows of `rollup`. */
function eachColumn<Result>(aggregate: (column: string) => unknown) {
  return <Column extends string>(...columns: Column[]): Record<Column, Result> =>
    Object.fromEntries(columns.map((column) => [column, aggregate(column)])) as Record<Column, Result>;
}

export const means = eachColumn<number>(op.mean);
export const sums = eachColumn<number>(op.sum);
export const lists = eachColumn<number[]>(op.array_agg);
export const countAs = eachColumn<number>(() => op.count());
