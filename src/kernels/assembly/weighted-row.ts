/** A row that a walk may break: its sum at the present point, its sides, and the price of missing one by 1. */
@unmanaged
export class WeightedRow {
  activity: f64;
  lower: f64;
  upper: f64;
  weight: f64;
}
