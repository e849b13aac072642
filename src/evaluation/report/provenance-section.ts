import { Document, visit } from 'yaml';
import { byKey } from '../../base/group.js';
import type { Provenance, ProvenanceStage } from '../../runner/provenance.js';
import type { Section, ReportTable } from './section.js';

const MAX_VALUES_SHOWN = 12;

/** The machines, versions and settings of every task behind the report. */
export function provenanceSection({ stages }: Provenance): Section {
  const tasks = stages.flatMap((stage) => stage.tasks);
  const machines = [...byKey(tasks, ({ machine }) => machine ?? 'not recorded')].map(([machine, { length }]) => ({
    machine,
    tasks: String(length),
  }));
  const versions = [
    ...tasks.flatMap(({ tools }) => Object.entries(tools)),
    ...stages.map(({ kind, code }) => [kind, code]),
  ];
  const parts = [...byKey(versions, (pair) => JSON.stringify(pair)).values()].map(([[part, version]]) => ({
    part,
    version,
  }));
  return {
    heading: 'Provenance',
    tables: [
      wordTable('machines', 'Where the tasks ran.', machines),
      wordTable(
        'versions',
        'The solvers, methods and stages: the version of a program, the hash of our code, and the packages that it calls.',
        parts,
      ),
    ],
    listing: {
      summary: 'The pipeline spec as it ran, with defaults filled in and files by their hashes',
      text: specOf(stages),
    },
  };
}

function wordTable(name: string, caption: string, records: readonly Record<string, string>[]): ReportTable {
  const header = Object.keys(records[0]);
  return {
    name,
    caption,
    records,
    table: { header, wordColumns: header.length, rows: records.map((row) => Object.values(row)) },
  };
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
