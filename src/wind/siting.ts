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
  /** Each with its probability times its squared speed. */
  readonly scenarios: readonly { readonly direction: number; readonly weight: number }[];
}

/** The MBQP of Turner et al.: choose `count` sites, no two too close, with the least expected squared loss of speed. */
export function sitingProblem({ sites, count, spacing, wake, thrustCoefficient, scenarios }: Siting): Problem {
  const builder = new ProblemBuilder();
  sites.forEach((_, site) => builder.addBinary(`site${site + 1}`));
  builder.addRow({ name: 'count', lower: count, upper: count }, sites.map(() => 1).entries());
  const winds = scenarios.map(({ direction, weight }) => ({ ...headingOf(direction), weight }));
  for (let one = 0; one < sites.length; one++) {
    for (let other = one + 1; other < sites.length; other++) {
      const x = sites[other].x - sites[one].x;
      const y = sites[other].y - sites[one].y;
      if (Math.sqrt(x * x + y * y) < spacing - SLACK) {
        const row = builder.addRow({ name: `apart${one + 1}_${other + 1}`, lower: -Infinity, upper: 1 });
        for (const site of [one, other]) builder.addCoefficient(row, site, 1);
      }
      let cost = 0;
      for (const { east, north, weight } of winds) {
        const along = x * east + y * north;
        const across = x * north - y * east;
        if (isInWake(wake, along, across)) cost += weight * wake.loss(Math.abs(along), across, thrustCoefficient) ** 2;
      }
      if (cost > 0) builder.addProduct(one, other, cost);
    }
  }
  return builder.build();
}
