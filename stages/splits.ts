import type { Labels } from '../src/runner/stage.js';

export const SPLITS = ['train', 'validation', 'test'] as const;

/** Test instances train and choose nothing. */
export function refuseTestInstances({ split, instance }: Labels): string | undefined {
  if (split !== 'test') return undefined;
  return `holds the test instance ${instance}. Choose a split, as in { from: STAGE, split: validation }.`;
}

/** Instances from different points of a matrix are tabulated apart. */
export function groupName(base: string, swept: Labels): string {
  return [base, ...Object.entries(swept).map(([option, value]) => `${option}=${value}`)].join(' ');
}
