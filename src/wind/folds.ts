export const DESIGNS = ['holdout', 'leave-one-out', 'matrix'] as const;

export interface Study {
  /** The regions that each model learns from. A lone fold has no name. */
  readonly folds: readonly { readonly name?: string; readonly regions: readonly string[] }[];
  /** A region is tested with the model of its fold, or with every model if it names none. */
  readonly tests: readonly { readonly region: string; readonly fold?: string }[];
}

/** With `hasHomeModels`, a matrix also trains in each test region, which shows what the other regions' models lose. */
export function foldsOf(
  design: (typeof DESIGNS)[number],
  trainRegions: readonly string[],
  testRegions: readonly string[],
  hasHomeModels = false,
): Study {
  const [training, tested] = [trainRegions, testRegions].map((regions) => [...new Set(regions)]);
  if (design === 'leave-one-out') {
    const all = [...new Set([...training, ...tested])];
    return {
      folds: all.map((left) => ({ name: `all-but-${left}`, regions: all.filter((region) => region !== left) })),
      tests: all.map((region) => ({ region, fold: `all-but-${region}` })),
    };
  }
  const alone = hasHomeModels ? [...new Set([...training, ...tested])] : training;
  const folds = design === 'matrix' ? alone.map((name) => ({ name, regions: [name] })) : [{ regions: training }];
  return { folds, tests: tested.map((region) => ({ region })) };
}
