/** Adds to each link's target its source's row times its weight. */
export function sumOver(
  out: usize,
  sources: usize,
  weights: usize,
  from: usize,
  to: usize,
  links: usize,
  width: usize,
): void {
  for (let link: usize = 0; link < 4 * links; link += 4) {
    const weight = v128.load32_splat(weights + link);
    let source = sources + load<usize>(from + link) * width;
    let target = out + load<usize>(to + link) * width;
    for (const end = source + width; source < end; source += 32, target += 32) {
      v128.store(target, f32x4.relaxed_madd(weight, v128.load(source), v128.load(target)));
      v128.store(target, f32x4.relaxed_madd(weight, v128.load(source, 16), v128.load(target, 16)), 16);
    }
  }
}

/** The same in both directions. Terms come in runs with one `from`, whose row and sum then stay in registers. */
export function sumBothWays(
  out: usize,
  sources: usize,
  weights: usize,
  from: usize,
  to: usize,
  links: usize,
  width: usize,
): void {
  const end: usize = 4 * links;
  for (let column: usize = 0; column < width; column += 32, out += 32, sources += 32) {
    let link: usize = 0;
    while (link < end) {
      const node = load<usize>(from + link);
      const own = node * width;
      const low = v128.load(sources + own);
      const high = v128.load(sources + own, 16);
      let lowSum = f32x4.splat(0);
      let highSum = lowSum;
      do {
        const weight = v128.load32_splat(weights + link);
        const other = load<usize>(to + link) * width;
        const source = sources + other;
        const target = out + other;
        lowSum = f32x4.relaxed_madd(weight, v128.load(source), lowSum);
        highSum = f32x4.relaxed_madd(weight, v128.load(source, 16), highSum);
        v128.store(target, f32x4.relaxed_madd(weight, low, v128.load(target)));
        v128.store(target, f32x4.relaxed_madd(weight, high, v128.load(target, 16)), 16);
        link += 4;
      } while (link < end && load<usize>(from + link) === node);
      v128.store(out + own, f32x4.add(v128.load(out + own), lowSum));
      v128.store(out + own, f32x4.add(v128.load(out + own, 16), highSum), 16);
    }
  }
}
