import { doubles, ints, Layout, Row } from './layout';

export function flipInRows(layout: Layout, variable: i32): void {
  const state = layout.state;
  const rows = layout.columnRow;
  const values = layout.columnValue;
  const change = doubles(layout.direction, variable);
  store<f64>(layout.direction + ((<usize>variable) << 3), -change);
  const end = ints(layout.columnStart, variable + 1);
  for (let entry = ints(layout.columnStart, variable); entry < end; entry++) {
    const row = changetype<Row>(ints(rows, entry));
    const activity = row.activity + change * doubles(values, entry);
    row.activity = activity;
    const isViolated = (<i32>(activity < row.lower)) | (<i32>(activity > row.upper));
    if (isViolated === <i32>(row.position > 0)) continue;
    if (isViolated) {
      store<Row>(layout.violated + ((<usize>state.violatedCount) << 2), row);
      row.position = ++state.violatedCount;
    } else {
      const last = changetype<Row>(ints(layout.violated, --state.violatedCount));
      store<Row>(layout.violated + ((<usize>(row.position - 1)) << 2), last);
      last.position = row.position;
      row.position = 0;
    }
  }
}

/** The change of the weighted sum of violations by a flip. */
export function violationChange(layout: Layout, variable: i32): f64 {
  const rows = layout.columnRow;
  const values = layout.columnValue;
  const change = doubles(layout.direction, variable);
  const zero = f64x2.splat(0);
  let sums = zero;
  const end = ints(layout.columnStart, variable + 1);
  for (let entry = ints(layout.columnStart, variable); entry < end; entry++) {
    const row = changetype<Row>(ints(rows, entry));
    // One lane has the activity before the flip, and the other after it.
    const activity = f64x2.replace_lane(f64x2.splat(row.activity), 1, row.activity + change * doubles(values, entry));
    const excess = f64x2.pmax(f64x2.sub(activity, f64x2.splat(row.upper)), f64x2.sub(f64x2.splat(row.lower), activity));
    sums = f64x2.add(sums, f64x2.mul(f64x2.splat(row.weight), f64x2.pmax(excess, zero)));
  }
  return f64x2.extract_lane(sums, 1) - f64x2.extract_lane(sums, 0);
}

export function violatesMoreThan(layout: Layout, variable: i32, most: i32): bool {
  const start = ints(layout.columnStart, variable);
  const end = ints(layout.columnStart, variable + 1);
  if (end - start <= most) return false;
  const change = doubles(layout.direction, variable);
  for (let entry = start, count = 0; entry < end; entry++) {
    const row = changetype<Row>(ints(layout.columnRow, entry));
    const activity = row.activity + change * doubles(layout.columnValue, entry);
    count += (<i32>(activity < row.lower)) | (<i32>(activity > row.upper));
    if (count > most) return true;
  }
  return false;
}
