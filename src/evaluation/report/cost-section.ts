import { byKey } from '../../base/group.js';
import { sumOf } from '../../base/mean.js';
import type { PastTask } from '../../runner/provenance.js';
import { duration } from '../metrics/verdict.js';
import type { Past } from './provenance.js';
import type { Section } from './section.js';

const PHASES = ['instances', 'collection', 'training', 'selection', 'test', 'other'] as const;
type Phase = (typeof PHASES)[number];

/** The core time of each phase, whenever it was spent. */
export function costSection({ stages }: Past): Section {
  const spent = stages.flatMap(({ kind, tasks }) =>
    tasks.filter(({ isTwin }) => !isTwin).map((task) => ({ ...task, phase: phaseOf(kind, task) })),
  );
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
  const sheet = {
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
  return { heading: 'Cost', sheets: [sheet] };
}

function phaseOf(kind: string, { labels: { split } }: PastTask): Phase {
  if (['generate', 'import', 'cross-region'].includes(kind)) return 'instances';
  if (['randomized-relax-search', 'solver-pool'].includes(kind)) return 'collection';
  if (kind === 'relax') return split === 'test' ? 'test' : 'collection';
  if (kind === 'train') return 'training';
  if (kind.startsWith('select-')) return 'selection';
  if (kind === 'infer' || kind === 'baseline') return split === 'validation' ? 'selection' : 'test';
  return kind === 'evaluate' ? 'test' : 'other';
}
