import { counted } from '../../base/counted.js';
import { byKey } from '../../base/group.js';
import { sumOf } from '../../base/mean.js';
import type { Provenance } from '../../runner/provenance.js';
import { duration } from '../metrics/verdict.js';
import { PHASES } from './attachments.js';
import type { Section } from './section.js';

/** The core time of each phase, whenever it was spent. */
export function costSection({ stages }: Provenance): Section {
  const spent = stages
    .flatMap(({ tasks }) => tasks)
    .filter(({ isDuplicate }) => !isDuplicate)
    .map((task) => ({ ...task, phase: task.phase ?? 'other' }));
  const records = PHASES.flatMap((phase) => {
    const own = spent.filter((task) => task.phase === phase);
    return own.length > 0 ? { phase, tasks: own.length, core_seconds: sumOf(own.map((task) => task.coreSeconds)) } : [];
  });
  const total = { phase: 'total', tasks: spent.length, core_seconds: sumOf(records.map((row) => row.core_seconds)) };
  const families = [...byKey(spent, ({ labels }) => labels.family)].filter(([family]) => family !== undefined);
  const byFamily = (phase: string): number[] =>
    families.map(([, own]) =>
      sumOf(own.filter((task) => phase === 'total' || task.phase === phase).map((task) => task.coreSeconds)),
    );
  const rows = [...records, total];
  const reportTable = {
    name: 'cost',
    caption:
      'Time on one core, including what earlier runs left in the cache. Selection is the work on validation instances.',
    table: {
      header: ['phase', 'tasks', 'core time', ...families.map(([family]) => String(family))],
      wordColumns: 1,
      rows: rows.map((row) => [
        row.phase,
        String(row.tasks),
        ...[row.core_seconds, ...byFamily(row.phase)].map(duration),
      ]),
    },
    records: rows.map((row) => ({
      ...row,
      ...Object.fromEntries(byFamily(row.phase).map((seconds, k) => [`core_seconds ${families[k][0]}`, seconds])),
    })),
  };
  const findings = [`The work took ${duration(total.core_seconds)} of core time, in ${counted(total.tasks, 'task')}.`];
  return { heading: 'Cost', findings, tables: [reportTable] };
}
