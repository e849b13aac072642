import { statSync } from 'node:fs';
import { InputError } from '../../base/input-error.js';
import { isPlainPath, SUMMARY_DETAILS, type Entry } from '../cache/cache.js';
import type { ObjectStore, StoredObject } from '../cache/objects.js';
import type { Facts, Scalar, TaskContext } from '../stage.js';

type Recorder = Pick<
  TaskContext,
  'report' | 'measure' | 'summarise' | 'note' | 'publish' | 'publishFile' | 'publishEmptyFolder' | 'attach'
>;

/** Collects all that a task leaves beside its output. */
export class SideResults {
  private readonly files = new Map<string, StoredObject>();
  private readonly programs: string[] = [];
  private readonly emptyFolders: string[] = [];
  private readonly attachments = new Map<string, StoredObject>();
  private readonly facts = new Map<string, Scalar>();
  private readonly findings = new Map<string, Scalar>();
  private summary?: readonly Facts[];
  private note?: string;

  constructor(private readonly objects: ObjectStore) {}

  readonly recorder: Recorder = {
    report: (facts) => {
      for (const [name, value] of Object.entries(facts)) this.facts.set(name, value);
    },
    measure: (findings) => {
      for (const [name, value] of Object.entries(findings)) this.findings.set(name, value);
    },
    summarise: (rows, details) => {
      this.summary = rows;
      this.attachText(SUMMARY_DETAILS, details);
    },
    note: (text) => {
      this.note = text;
    },
    publish: (name, content) => {
      this.files.set(checked(name), this.objects.put(content));
    },
    publishFile: async (name, file) => {
      const { size, mode } = statSync(file);
      const object = await this.objects.putFile(file, size);
      const isProgram = (mode & 0o100) !== 0;
      this.files.set(checked(name), object);
      if (isProgram) this.programs.push(name);
      return { hash: object.hash, isProgram };
    },
    publishEmptyFolder: (name) => {
      this.emptyFolders.push(checked(name));
    },
    attach: (format, value) => this.attachText(format.name, format.encode(value)),
  };

  attachText(name: string, text: string): void {
    this.attachments.set(name, this.objects.put(text));
  }

  get entryFields(): Omit<Entry, 'record' | 'output' | 'seconds'> {
    const { programs, emptyFolders, attachments, summary, note } = this;
    const metrics = [...this.findings].filter((entry): entry is [string, number] => Number.isFinite(entry[1]));
    const others = [...this.findings].filter(([, value]) => !Number.isFinite(value));
    return {
      files: Object.fromEntries(this.files),
      programs: programs.length > 0 ? programs : undefined,
      emptyFolders: emptyFolders.length > 0 ? emptyFolders : undefined,
      attachments: attachments.size > 0 ? Object.fromEntries(attachments) : undefined,
      facts: storable([...this.facts]),
      metrics: metrics.length > 0 ? Object.fromEntries(metrics) : undefined,
      otherFindings: others.length > 0 ? storable(others) : undefined,
      summary,
      note,
    };
  }
}

/** JSON would store a number that is not finite as null. */
function storable(entries: readonly [string, Scalar][]): Facts {
  const isLost = (value: Scalar): boolean => typeof value === 'number' && !Number.isFinite(value);
  return Object.fromEntries(entries.map(([name, value]) => [name, isLost(value) ? String(value) : value]));
}

function checked(name: string): string {
  if (!isPlainPath(name)) throw new InputError(`"${String(name)}" is no plain relative path to publish a file under`);
  return name;
}
