import { calmReading, totalWeightOf, type WindRecord } from '../../record.js';
import { iea37Definitions } from '../iea37.js';
import type { YamlNode } from '../yaml-node.js';
import { assertWholeYear } from './frequencies.js';

/** Published frequencies are rounded, so they may fall short of 1 by this much. */
const ROUNDING = 0.001;

/** The wind of IEA Wind Task 37's cases: one speed in cases 1 and 2, and a table for each direction in 3 and 4. */
export function parseIea37Rose(root: YamlNode, file: string): WindRecord {
  const inflow = iea37Definitions(root, 'wind').get('wind_inflow', 'properties');
  const directions = inflow.get('direction', 'bins').amounts();
  const frequencies = inflow.find('direction.frequency') ?? inflow.get('probability', 'default');
  const shares = frequencies.amounts(directions.length);
  const speeds = inflow.find('speed.bins')?.amounts() ?? [inflow.get('speed', 'default').amount()];
  const readings = directions.flatMap((direction, k) => {
    const bySpeed = inflow.find('speed.bins') ? inflow.get('speed', 'frequency', k).amounts(speeds.length) : [1];
    return speeds.map((speed, bin) => ({ direction, speed, weight: shares[k] * bySpeed[bin] }));
  });
  const total = totalWeightOf(readings);
  assertWholeYear(total, inflow.error);
  // The cases' own program does not scale them up, and its energies are the ones to compare with.
  if (total < 1 - 1e-6 && total > 1 - ROUNDING) readings.push(calmReading(1 - total));
  return { file, format: 'IEA Task 37 rose', kind: 'table', readings, dropped: 0, notes: [] };
}
