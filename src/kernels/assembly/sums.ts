/** Adds to each link's target its source's row times its weight; if asked, the other way round too. */
export function weightedSums(
  out: usize,
  sources: usize,
  weights: usize,
  from: usize,
  to: usize,
  links: usize,
  width: usize,
  isBothWays: bool,
): void {
  for (let link: usize = 0; link < 4 * links; link += 4) {
    const weight = v128.load32_splat(weights + link);
    const one = load<usize>(from + link) * width;
    const other = load<usize>(to + link) * width;
    addScaledRow(out + other, sources + one, weight, width);
    if (isBothWays) addScaledRow(out + one, sources + other, weight, width);
  }
}

function addScaledRow(out: usize, row: usize, weight: v128, width: usize): void {
  for (const end = row + width; row < end; row += 32, out += 32) {
    v128.store(out, f32x4.add(v128.load(out), f32x4.mul(weight, v128.load(row))));
    v128.store(out, f32x4.add(v128.load(out, 16), f32x4.mul(weight, v128.load(row, 16))), 16);
  }
}
