// Updates a farm's mean power as single turbines are removed, tried elsewhere and added. Wind directions are in blocks
// of four, in order of bearing, so block b + blocks / 2 is opposite block b. Each turbine has a sum of squared wake
// losses for each direction. The sums are integers, so removing a wake leaves no rounding error.

/** The caller fills this in the order of the fields. */
@unmanaged
class Field {
  blocks!: i32;
  isGaussian!: i32;
  capacity!: i32;
  /** The initial radius of a Jensen wake, or the initial standard deviation of a Gaussian one. */
  width!: f32;
  growth!: f32;
  /** The initial loss of a Jensen wake, or the thrust coefficient of a Gaussian one. */
  strength!: f32;
  /** A wake is cut off at a crosswind distance of `radius + spread · downwind`. */
  radius!: f32;
  spread!: f32;
  /** The angle over which the edge of a Jensen wake is blurred. */
  blur!: f32;
  /** The fixed-point scale: the integer that stands for a squared loss of 1. */
  unit!: f32;
  curveSteps!: f32;
  bearingsPerRadian!: f32;
  /** For each block, four of each: east, north, weight, and the address of a curve of power against loss. */
  directions!: usize;
  /** For each bearing, the first block that ends after it and the last that starts before it. */
  bearings!: usize;
  xs!: usize;
  ys!: usize;
  /** For each turbine and block: four sums of squared losses, and the four resulting powers. */
  slots!: usize;
  /** Scratch: the sums of the turbine that is tried, and four arrays with an entry for each other turbine. */
  own!: usize;
  pairs!: usize;
}

const PI: f32 = 3.14159265;
const TRY = 0;
const ADD = 1;
const REMOVE = -1;

/** The power that one more turbine would add at this place to the first `count`. */
export function tryPlace(field: Field, count: i32, x: f32, y: f32): f32 {
  return powerChange(field, count, x, y, TRY);
}

/** Adds a turbine with the index `count`, and returns the power gained. */
export function add(field: Field, count: i32, x: f32, y: f32): f32 {
  const gain = powerChange(field, count, x, y, ADD);
  store<f32>(field.xs + 4 * count, x);
  store<f32>(field.ys + 4 * count, y);
  return gain;
}

/** Removes a turbine, and returns the power lost. The last turbine takes its index. */
export function remove(field: Field, count: i32, turbine: i32): f32 {
  const last = count - 1;
  const x = load<f32>(field.xs + 4 * turbine);
  const y = load<f32>(field.ys + 4 * turbine);
  const size = 32 * field.blocks;
  store<f32>(field.xs + 4 * turbine, load<f32>(field.xs + 4 * last));
  store<f32>(field.ys + 4 * turbine, load<f32>(field.ys + 4 * last));
  memory.copy(field.slots + size * turbine, field.slots + size * last, size);
  return powerChange(field, last, x, y, REMOVE);
}

function powerChange(field: Field, count: i32, x: f32, y: f32, mode: i32): f32 {
  const isGaussian = field.isGaussian !== 0;
  findBearingRanges(field, count, x, y);
  const blocks = field.blocks;
  const half = blocks >> 1;
  const own = field.own;
  const stride = 4 * field.capacity;
  const unit = f32x4.splat(field.unit);
  let change = f32x4.splat(0);
  for (let other = 0; other < count; other++) {
    const pair = field.pairs + 4 * other;
    const first = load<i32>(field.bearings + 8 * load<i32>(pair + 2 * stride));
    const last = min(load<i32>(field.bearings + 8 * load<i32>(pair + 3 * stride), 4), first + blocks - 1);
    const dx = v128.load32_splat(pair);
    const dy = v128.load32_splat(pair + stride);
    const slots = field.slots + 32 * blocks * other;
    for (let turn = first; turn <= last; turn++) {
      const wrapped = select(turn - blocks, turn, turn >= blocks);
      const block = select(wrapped - blocks, wrapped, wrapped >= blocks);
      const direction = field.directions + 64 * block;
      const east = v128.load(direction);
      const north = v128.load(direction, 16);
      const along = f32x4.add(f32x4.mul(dx, east), f32x4.mul(dy, north));
      const across = f32x4.abs(f32x4.sub(f32x4.mul(dx, north), f32x4.mul(dy, east)));
      const square = isGaussian ? gaussianSquaredLoss(field, along, across) : jensenSquaredLoss(field, along, across);
      const amount = toInteger(f32x4.mul(v128.and(square, f32x4.gt(along, f32x4.splat(1e-3))), unit));
      // In the opposite wind, the other turbine puts the same wake on this one.
      const mine = own + 16 * select(block - half, block + half, block >= half);
      v128.store(mine, i32x4.add(v128.load(mine), amount));
      const slot = slots + 32 * block;
      const sums = mode === REMOVE ? i32x4.sub(v128.load(slot), amount) : i32x4.add(v128.load(slot), amount);
      const power = powerAt(field, direction, sums);
      change = f32x4.add(change, f32x4.sub(power, v128.load(slot, 16)));
      if (mode !== TRY) {
        v128.store(slot, sums);
        v128.store(slot, power, 16);
      }
    }
  }
  if (mode === REMOVE) change = f32x4.neg(change);
  const slots = field.slots + 32 * blocks * count;
  for (let block = 0; block < blocks; block++) {
    const sums = v128.load(own + 16 * block);
    const power = powerAt(field, field.directions + 64 * block, sums);
    v128.store(own + 16 * block, i32x4.splat(0));
    change = f32x4.add(change, power);
    if (mode === ADD) {
      v128.store(slots + 32 * block, sums);
      v128.store(slots + 32 * block, power, 16);
    }
  }
  const low = f32x4.extract_lane(change, 0) + f32x4.extract_lane(change, 1);
  return low + f32x4.extract_lane(change, 2) + f32x4.extract_lane(change, 3);
}

/** For each turbine: its offset from (x, y), and the range of wind bearings in which a wake from there can reach it. */
function findBearingRanges(field: Field, count: i32, x: f32, y: f32): void {
  const stride = 4 * field.capacity;
  const perRadian = f32x4.splat(field.bearingsPerRadian);
  const zero = f32x4.splat(0);
  for (let other = 0; other < count; other += 4) {
    const dx = f32x4.sub(v128.load(field.xs + 4 * other), f32x4.splat(x));
    const dy = f32x4.sub(v128.load(field.ys + 4 * other), f32x4.splat(y));
    const east = f32x4.abs(dx);
    const north = f32x4.abs(dy);
    const tangent = f32x4.div(f32x4.pmin(east, north), f32x4.pmax(f32x4.pmax(east, north), f32x4.splat(1e-9)));
    // This arctangent is accurate to 0.004, and the range is widened by more than that.
    let angle = f32x4.mul(tangent, f32x4.sub(f32x4.splat(PI / 4 + 0.273), f32x4.mul(tangent, f32x4.splat(0.273))));
    angle = v128.bitselect(f32x4.sub(f32x4.splat(PI / 2), angle), angle, f32x4.gt(east, north));
    angle = v128.bitselect(f32x4.sub(f32x4.splat(PI), angle), angle, f32x4.lt(dy, zero));
    angle = v128.bitselect(f32x4.sub(f32x4.splat(2 * PI), angle), angle, f32x4.lt(dx, zero));
    const distance = f32x4.sqrt(f32x4.add(f32x4.mul(dx, dx), f32x4.mul(dy, dy)));
    const sine = f32x4.pmin(f32x4.splat(1), f32x4.div(f32x4.splat(field.radius), distance));
    // An upper bound on the arcsine. Likewise `spread` bounds its own arctangent.
    const arc = f32x4.add(sine, f32x4.mul(f32x4.splat(0.571), f32x4.mul(sine, f32x4.mul(sine, sine))));
    const reach = f32x4.pmin(f32x4.splat(PI / 2 + 0.005), f32x4.add(arc, f32x4.splat(field.spread + 0.005)));
    // The table of bearings starts half a turn early.
    const centre = f32x4.add(angle, f32x4.splat(PI));
    const pair = field.pairs + 4 * other;
    v128.store(pair, dx);
    v128.store(pair + stride, dy);
    v128.store(pair + 2 * stride, toInteger(f32x4.mul(f32x4.sub(centre, reach), perRadian)));
    v128.store(pair + 3 * stride, toInteger(f32x4.mul(f32x4.add(centre, reach), perRadian)));
  }
}

function jensenSquaredLoss(field: Field, along: v128, across: v128): v128 {
  const one = f32x4.splat(1);
  const width = f32x4.splat(field.width);
  const radius = f32x4.add(width, f32x4.mul(f32x4.splat(field.growth), along));
  const narrowness = f32x4.div(width, radius);
  const depth = f32x4.div(f32x4.sub(radius, across), f32x4.mul(along, f32x4.splat(field.blur)));
  const share = f32x4.pmin(one, f32x4.pmax(f32x4.splat(0), f32x4.add(depth, f32x4.splat(0.5))));
  const loss = f32x4.mul(f32x4.splat(field.strength), f32x4.mul(narrowness, narrowness));
  // A wake that covers a share s of a direction's bin should count s² if it is alone, and s among many. This takes
  // s^1.5.
  return f32x4.mul(f32x4.mul(loss, loss), f32x4.mul(share, f32x4.sqrt(share)));
}

function gaussianSquaredLoss(field: Field, along: v128, across: v128): v128 {
  const one = f32x4.splat(1);
  const width = f32x4.splat(field.width);
  const inverse = f32x4.div(one, f32x4.add(width, f32x4.mul(f32x4.splat(field.growth), along)));
  const narrowness = f32x4.mul(width, inverse);
  const thrust = f32x4.mul(f32x4.splat(field.strength), f32x4.mul(narrowness, narrowness));
  const peak = f32x4.sub(one, f32x4.sqrt(f32x4.pmax(f32x4.splat(0), f32x4.sub(one, thrust))));
  const offset = f32x4.mul(across, inverse);
  const isWithin = f32x4.lt(across, f32x4.add(f32x4.splat(field.radius), f32x4.mul(f32x4.splat(field.spread), along)));
  // Far out, the exponential would be a denormal number, on which processors are slow.
  const exponent = f32x4.pmin(f32x4.splat(40), f32x4.mul(offset, offset));
  return v128.and(isWithin, f32x4.mul(f32x4.mul(peak, peak), expOfMinus(exponent)));
}

/** Accurate to 1e-4. */
function expOfMinus(value: v128): v128 {
  const power = f32x4.mul(value, f32x4.splat(-1.44269504));
  const whole = f32x4.nearest(power);
  const part = f32x4.sub(power, whole);
  let series = f32x4.add(f32x4.splat(0.24261112), f32x4.mul(part, f32x4.splat(0.05517167)));
  series = f32x4.add(f32x4.splat(0.69326099), f32x4.mul(part, series));
  series = f32x4.add(f32x4.splat(0.99992807), f32x4.mul(part, series));
  return i32x4.add(series, i32x4.shl(toInteger(whole), 23));
}

/** Four directions' shares of a turbine's mean power, read from their curves. */
function powerAt(field: Field, direction: usize, sums: v128): v128 {
  const squares = f32x4.pmin(f32x4.splat(1), f32x4.mul(f32x4.convert_i32x4_s(sums), f32x4.splat(1 / field.unit)));
  const position = f32x4.mul(f32x4.sqrt(squares), f32x4.splat(field.curveSteps));
  const step = f32x4.floor(position);
  const at = i32x4.add(v128.load(direction, 48), i32x4.shl(toInteger(step), 2));
  const low = v128.load64_lane(i32x4.extract_lane(at, 1), v128.load64_zero(i32x4.extract_lane(at, 0)), 1);
  const high = v128.load64_lane(i32x4.extract_lane(at, 3), v128.load64_zero(i32x4.extract_lane(at, 2)), 1);
  const before = f32x4.shuffle(low, high, 0, 2, 4, 6);
  const after = f32x4.shuffle(low, high, 1, 3, 5, 7);
  const power = f32x4.add(before, f32x4.mul(f32x4.sub(position, step), f32x4.sub(after, before)));
  return f32x4.mul(power, v128.load(direction, 32));
}

function toInteger(values: v128): v128 {
  return i32x4.relaxed_trunc_f32x4_s(values);
}
