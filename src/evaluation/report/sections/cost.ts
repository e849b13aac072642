import { counted } from '../../../base/counted.js';
import { sumOf } from '../../../base/mean.js';
import type { Provenance, ProvenanceTask } from '../../../runner/provenance.js';
import { duration } from '../../metrics/verdict.js';
import { PHASES } from '../attachments.js';
import type { Section } from '../section.js';

/** The core time of each phase, in this run or an earlier one. */
export function costSection({ stages }: Provenance): Section {
  const spent = stages.flatMap(({ tasks }) => tasks).filter(({ isDuplicate }) => !isDuplicate);
  const families = [...new Set(spent.flatMap(({ labels }) => labels.family ?? []))];
  const secondsOf = (tasks: readonly ProvenanceTask[]): number => sumOf(tasks.map((task) => task.coreSeconds));
  const phases = PHASES.map((name) => [name, spent.filter(({ phase = 'other' }) => phase === name)] as const);
  const records = [...phases.filter(([, own]) => own.length > 0), ['total', spent] as const].map(([phase, own]) => {
    const byFamily = families.map(
      (family) => [`core_seconds ${family}`, secondsOf(own.filter(({ labels }) => labels.family === family))] as const,
    );
    return { phase, tasks: own.length, core_seconds: secondsOf(own), ...Object.fromEntries(byFamily) };
  });
  const table = {
    header: ['phase', 'tasks', 'core time', ...families.map(String)],
    wordColumns: 1,
    rows: records.map(({ phase, tasks, ...cost }) => [phase, String(tasks), ...Object.values(cost).map(duration)]),
  };
  const caption =
    'Time on one core, including what earlier runs left in the cache. Selection is the work on validation instances.';
  const findings = [`The work took ${duration(secondsOf(spent))} of core time, in ${counted(spent.length, 'task')}.`];
  return { heading: 'Cost', findings, tables: [{ name: 'cost', caption, table, records }] };
}
