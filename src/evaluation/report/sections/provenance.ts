import { Document, visit } from 'yaml';
import { byKey } from '../../../base/group.js';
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
    const settings = [...new Set(tasks.flatMap(({ options }) => Object.keys(options)))].map((option) => {
      const values = [...byKey(tasks, ({ options }) => JSON.stringify(options[option])).values()];
      return [option, values.map(([{ options }]) => options[option] ?? null)] as const;
    });
    const few = (values: unknown[]): unknown => (values.length > MAX_VALUES_SHOWN ? `${values.length} values` : values);
    const parts = {
      inputs: Object.entries(inputs).map(
        ([name, places]) => [name, places.map((source) => names[source]).join(', ')] as const,
      ),
      with: settings.filter(([, { length }]) => length === 1).map(([option, [value]]) => [option, value] as const),
      varying: settings
        .filter(([, { length }]) => length > 1)
        .map(([option, values]) => [option, few(values)] as const),
    };
    const filled = Object.entries(parts).flatMap(([key, entries]) =>
      entries.length > 0 ? [[key, Object.fromEntries(entries)] as const] : [],
    );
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
