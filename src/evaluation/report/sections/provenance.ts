import { Document, visit } from 'yaml';
import { groupBy } from '../../../base/group.js';
import type { Provenance, ProvenanceStage } from '../../../runner/provenance.js';
import { countAs, rollup } from '../../metrics/rollup.js';
import type { Section, ReportTable } from '../section.js';
import { tableOf } from '../tables.js';

const MAX_VALUES_SHOWN = 12;

/** The machines, versions and settings of every task behind the report. */
export function provenanceSection({ stages }: Provenance): Section {
  const tasks = stages.flatMap((stage) => stage.tasks);
  const located = tasks.map(({ machine = 'not recorded' }) => ({ machine }));
  const parts = [
    ...tasks.flatMap(({ tools }) => Object.entries(tools).map(([part, version]) => ({ part, version }))),
    ...stages.map(({ kind, code }) => ({ part: kind, version: code })),
  ];
  const ofVersions =
    'The solvers, methods and stages: the version of a program, the hash of our code, and the packages that it calls.';
  const tables = [
    wordTable('machines', 'Where the tasks ran.', rollup(located, ['machine'], countAs('tasks'))),
    wordTable('versions', ofVersions, rollup(parts, ['part', 'version'], {})),
  ];
  const summary = 'The pipeline spec as it ran, with defaults filled in and files by their hashes';
  return { heading: 'Provenance', tables, listing: { summary, text: specOf(stages) } };
}

function wordTable(name: string, caption: string, records: ReportTable['records']): ReportTable {
  return { name, caption, records, table: tableOf(records, Object.keys(records[0])) };
}

/** Stages are named by their kinds, as no result depends on an id. */
function specOf(stages: readonly ProvenanceStage[]): string {
  const names = stages.map(({ kind }, place) => {
    const earlier = stages.slice(0, place).filter((other) => other.kind === kind).length;
    return earlier > 0 ? `${kind}-${earlier + 1}` : kind;
  });
  const described = stages.map(({ inputs, tasks }, place) => {
    const fixed: Record<string, unknown> = {};
    const varying: Record<string, unknown> = {};
    for (const option of new Set(tasks.flatMap(({ options }) => Object.keys(options)))) {
      const distinct = groupBy(tasks, ({ options }) => JSON.stringify(options[option]));
      const values = distinct.map(([{ options }]) => options[option] ?? null);
      if (values.length === 1) fixed[option] = values[0];
      else varying[option] = values.length > MAX_VALUES_SHOWN ? `${values.length} values` : values;
    }
    const sources = Object.entries(inputs).map(([name, from]) => [name, from.map((k) => names[k]).join(', ')] as const);
    const parts = Object.entries({ inputs: Object.fromEntries(sources), with: fixed, varying });
    const filled = parts.filter(([, part]) => Object.keys(part).length > 0);
    return [names[place], { tasks: tasks.length, ...Object.fromEntries(filled) }] as const;
  });
  const document = new Document(Object.fromEntries(described), { aliasDuplicateObjects: false });
  visit(document, {
    Seq: (_, list) => {
      list.flow = true;
    },
  });
  return document.toString({ lineWidth: 110, flowCollectionPadding: false });
}
