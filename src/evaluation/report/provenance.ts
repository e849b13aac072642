import { csvParse } from 'd3-dsv';
import type { PastStage, PastTask } from '../../runner/provenance.js';

/** All that led to a report's inputs. */
export interface Past {
  readonly stages: readonly PastStage[];
  /** The text of a published file. */
  readonly read: (hash: string) => string;
}

export function tasksOfKind({ stages }: Past, kind: string): PastTask[] {
  return stages.filter((stage) => stage.kind === kind).flatMap(({ tasks }) => tasks);
}

export function rowsOf({ read }: Past, { files }: PastTask, name: string): Record<string, string>[] {
  return name in files ? csvParse(read(files[name])) : [];
}

export function describeLabels(labels: readonly (readonly [name: string, value: unknown])[]): string {
  return labels.map(([name, value]) => `${name}=${String(value)}`).join(' ');
}
