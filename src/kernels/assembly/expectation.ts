// The loops behind a problem's expected costs, in double precision. Counts here are of values, and not of bytes.

/** Each variable has a pair: its mean and its variance. Adds the same pair for the sum of its products' other factors. */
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

/** A row whose variables can move it by less gets no price, which could overflow. */
const MIN_GIVE: f64 = 1e-60;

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
  /** Room for a list of rows. */
  pressed: usize;
}

/** Gauss-Seidel sweeps over the rows' prices. Most rows are slack, and are looked at only once. */
export function respond(call: Response): void {
  let end = call.pressed;
  for (let row: usize = 0; row < call.rows; row++) {
    if (!reprice(call, row)) continue;
    store<usize>(end, row);
    end += 4;
  }
  if (end - call.pressed <= 4) return;
  for (let sweep: usize = 1; sweep < call.sweeps; sweep++) {
    for (let at = call.pressed; at < end; at += 4) reprice(call, load<usize>(at));
  }
}

/** Gives the row the price at which it is just met, or none if it is slack. Says whether it has or had one. */
function reprice(call: Response, row: usize): bool {
  const index = call.index;
  const value = call.value;
  const chances = call.chances;
  const slopes = call.slopes;
  const shifts = call.shifts;
  const from = load<usize>(call.start + (row << 2));
  const to = load<usize>(call.start + (row << 2), 4);
  let activity: f64 = 0;
  let give: f64 = 0;
  for (let entry = from; entry < to; entry++) {
    const variable = load<usize>(index + (entry << 2)) << 3;
    const coefficient = load<f64>(value + (entry << 3));
    const slope = load<f64>(slopes + variable);
    activity += coefficient * (load<f64>(chances + variable) + slope * load<f64>(shifts + variable));
    give += coefficient * coefficient * slope;
  }
  if (give < MIN_GIVE) return false;
  const before = load<f64>(call.prices + (row << 3));
  const above = before + (activity - load<f64>(call.upper + (row << 3))) / give;
  const below = before + (activity - load<f64>(call.lower + (row << 3))) / give;
  const price = max<f64>(0, above) + min<f64>(0, below);
  if (price === before) return price !== 0;
  for (let entry = from; entry < to; entry++) {
    const shift = shifts + (load<usize>(index + (entry << 2)) << 3);
    store<f64>(shift, load<f64>(shift) - load<f64>(value + (entry << 3)) * (price - before));
  }
  store<f64>(call.prices + (row << 3), price);
  return true;
}
