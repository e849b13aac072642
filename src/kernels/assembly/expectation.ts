// The inner loops for a problem's expected costs, in double precision. Counts here are of values, and not of bytes.

/** From each variable's mean and variance, adds to `out` the mean and variance of Σⱼ Qᵢⱼ xⱼ for each variable i. */
export function addMoments(
  out: usize,
  moments: usize,
  first: usize,
  second: usize,
  weights: usize,
  terms: usize,
): void {
  let term: usize = 0;
  while (term < terms) {
    const own = load<usize>(first + (term << 2));
    const ownMoments = v128.load(moments + (own << 4));
    let sum = f64x2.splat(0);
    do {
      const weight = load<f64>(weights + (term << 3));
      const powers = f64x2(weight, weight * weight);
      const other = load<usize>(second + (term << 2)) << 4;
      sum = f64x2.add(sum, f64x2.mul(powers, v128.load(moments + other)));
      v128.store(out + other, f64x2.add(v128.load(out + other), f64x2.mul(powers, ownMoments)));
      term++;
    } while (term < terms && load<usize>(first + (term << 2)) === own);
    v128.store(out + (own << 4), f64x2.add(v128.load(out + (own << 4)), sum));
  }
}

/** A row whose activity is less sensitive than this to its multiplier gets none, as that could overflow. */
const MIN_SENSITIVITY: f64 = 1e-60;

@unmanaged
class Response {
  rows: usize;
  sweeps: usize;
  start: usize;
  index: usize;
  value: usize;
  lower: usize;
  upper: usize;
  chances: usize;
  slopes: usize;
  shifts: usize;
  prices: usize;
  /** Scratch for the list of rows that have a multiplier. */
  activeRows: usize;
}

/** Gauss-Seidel sweeps over the rows' multipliers. Most rows are slack, and only the first sweep visits those. */
export function respond(call: Response): void {
  let end = call.activeRows;
  for (let row: usize = 0; row < call.rows; row++) {
    if (!updateMultiplier(call, row)) continue;
    store<usize>(end, row);
    end += 4;
  }
  if (end - call.activeRows <= 4) return;
  for (let sweep: usize = 1; sweep < call.sweeps; sweep++) {
    for (let at = call.activeRows; at < end; at += 4) updateMultiplier(call, load<usize>(at));
  }
}

/** Sets the multiplier that makes the row tight, or 0 if it is slack. Returns whether it is or was nonzero. */
function updateMultiplier(call: Response, row: usize): bool {
  const index = call.index;
  const value = call.value;
  const chances = call.chances;
  const slopes = call.slopes;
  const shifts = call.shifts;
  const from = load<usize>(call.start + (row << 2));
  const to = load<usize>(call.start + (row << 2), 4);
  let activity: f64 = 0;
  let sensitivity: f64 = 0;
  for (let entry = from; entry < to; entry++) {
    const variable = load<usize>(index + (entry << 2)) << 3;
    const coefficient = load<f64>(value + (entry << 3));
    const slope = load<f64>(slopes + variable);
    activity += coefficient * (load<f64>(chances + variable) + slope * load<f64>(shifts + variable));
    sensitivity += coefficient * coefficient * slope;
  }
  if (sensitivity < MIN_SENSITIVITY) return false;
  const before = load<f64>(call.prices + (row << 3));
  const above = before + (activity - load<f64>(call.upper + (row << 3))) / sensitivity;
  const below = before + (activity - load<f64>(call.lower + (row << 3))) / sensitivity;
  const price = max<f64>(0, above) + min<f64>(0, below);
  if (price === before) return price !== 0;
  for (let entry = from; entry < to; entry++) {
    const shift = shifts + (load<usize>(index + (entry << 2)) << 3);
    store<f64>(shift, load<f64>(shift) - load<f64>(value + (entry << 3)) * (price - before));
  }
  store<f64>(call.prices + (row << 3), price);
  return true;
}
