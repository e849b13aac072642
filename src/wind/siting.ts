import { ProblemBuilder } from '../problem/builder.js';
import type { Problem } from '../problem/problem.js';
import { SLACK, type Point } from './area.js';
import { headingOf, isInWake, type Wake } from './wakes.js';

export interface Siting {
  readonly sites: readonly Point[];
  readonly count: number;
  readonly spacing: number;
  readonly wake: Wake;
  readonly thrustCoefficient: number;
  /** The weight of a wind scenario is its probability times its squared speed. */
  readonly scenarios: readonly { readonly direction: number; readonly weight: number }[];
}

/** The MBQP of Turner et al.: choose `count` sites, no two too close, with the least expected squared loss of speed. */
export function sitingProblem({ sites, count, spacing, wake, thrustCoefficient, scenarios }: Siting): Problem {
  const builder = new ProblemBuilder();
  sites.forEach((_, site) => builder.addBinary(`site${site + 1}`));
  builder.addRow({ name: 'count', lower: count, upper: count }, sites.map(() => 1).entries());
  const windsAlong = windIndex(scenarios, wake);
  for (let one = 0; one < sites.length; one++) {
    for (let other = one + 1; other < sites.length; other++) {
      const x = sites[other].x - sites[one].x;
      const y = sites[other].y - sites[one].y;
      if (Math.sqrt(x * x + y * y) < spacing - SLACK) {
        const row = builder.addRow({ name: `apart${one + 1}_${other + 1}`, lower: -Infinity, upper: 1 });
        for (const site of [one, other]) builder.addCoefficient(row, site, 1);
      }
      let cost = 0;
      for (const { east, north, weight } of windsAlong(x, y)) {
        const along = x * east + y * north;
        const across = x * north - y * east;
        if (isInWake(wake, along, across)) cost += weight * wake.loss(Math.abs(along), across, thrustCoefficient) ** 2;
      }
      if (cost > 0) builder.addProduct(one, other, cost);
    }
  }
  return builder.build();
}

type Heading = Readonly<Record<'east' | 'north' | 'weight', number>>;

/** Looks up the winds that could carry a wake across an offset. They are cached by whole degrees of angle. */
function windIndex(scenarios: Siting['scenarios'], { radius, spread }: Wake): (x: number, y: number) => Heading[] {
  const known = new Map<number, Heading[]>();
  const inDegrees = (angle: number): number => Math.round((angle * 180) / Math.PI);
  return (x, y) => {
    const bearing = (inDegrees(Math.atan2(x, y)) + 180) % 180;
    const reach = 2 + inDegrees(Math.atan(spread) + Math.asin(Math.min(1, radius / Math.sqrt(x * x + y * y))));
    let winds = known.get(180 * reach + bearing);
    if (!winds) {
      winds = scenarios
        .filter(({ direction }) => 90 - Math.abs((Math.abs(direction - bearing) % 180) - 90) <= reach)
        .map(({ direction, weight }) => {
          const { east, north } = headingOf(direction);
          return { east, north, weight };
        });
      known.set(180 * reach + bearing, winds);
    }
    return winds;
  };
}
