import { digest } from '../../base/files/digest.js';
import type { OptionValues } from '../../base/options.js';
import { isRecord } from '../../base/record.js';
import { remembered } from '../../base/remembered.js';
import type { Costs, Labels, Missing } from '../stage.js';

/** All that decides a task's result. Paths, stage ids, `--jobs` and the executor are not in it. */
export interface TaskRecord {
  readonly kind: string;
  readonly code: string;
  readonly options: OptionValues;
  /** The content hash of each artifact read. */
  readonly inputs: Readonly<Record<string, readonly string[]>>;
  /** For the inputs whose labels the task sees. */
  readonly labels: Readonly<Record<string, readonly Labels[]>>;
  readonly tools: Readonly<Record<string, string>>;
  /** What each costed input took to make, for a stage that has any. */
  readonly costs?: Readonly<Record<string, Costs>>;
  /** The hash of the provenance, for a stage that reads it. Stored entries have it under this name. */
  readonly past?: string;
  /** What failures left out of its inputs, so that a partial result has its own key. Only this holds task ids. */
  readonly missing?: readonly Missing[];
  /** For a trial in successive halving. `state` is the hash of what it resumes from. */
  readonly rung?: {
    readonly option: string;
    readonly fullBudget: number;
    readonly isLast: boolean;
    readonly state?: string;
  };
}

export const keyOf: (record: TaskRecord) => string = remembered((record) => digest(canonical(record)));

/** JSON with sorted keys. */
export function canonical(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`;
  if (!isRecord(value)) return JSON.stringify(value) ?? 'null';
  let fields = '';
  for (const name of Object.keys(value).sort())
    if (value[name] !== undefined) fields += `,${JSON.stringify(name)}:${canonical(value[name])}`;
  return `{${fields.slice(1)}}`;
}
