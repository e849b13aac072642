/** A row that local search may violate: its activity at the current point, its bounds, and its penalty weight. */
@unmanaged
export class WeightedRow {
  activity: f64;
  lower: f64;
  upper: f64;
  weight: f64;
}
