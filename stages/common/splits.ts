import { integer } from '../../src/base/options.js';
import type { Labels } from '../../src/runner/stage.js';

export const SPLITS = ['train', 'validation', 'test'] as const;

export const splitSize = /* @__PURE__ */ integer({ default: 0, minimum: 0, maximum: 100_000 });

/** About how long drawing an instance takes. */
export function secondsToDraw({ variables }: { variables: number }): number {
  return 0.2 * (variables / 1000) ** 2;
}

export function instanceName(stem: string, split: string, index: number): string {
  return `${stem}-${split}-${String(index + 1).padStart(3, '0')}`;
}

/** Test instances train and choose nothing. */
export function refuseTestInstances({ split, instance }: Labels): string | undefined {
  if (split !== 'test') return undefined;
  return `holds the test instance ${instance}. Choose a split, as in { from: STAGE, split: validation }.`;
}

/** Instances from different points of a matrix are tabulated apart. */
export function groupName(base: string, swept: Labels): string {
  return [base, ...Object.entries(swept).map(([option, value]) => `${option}=${value}`)].join(' ');
}
