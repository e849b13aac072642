import { parseDocument } from 'yaml';
import { messageOf, suggest } from '../../base/input-error.js';
import { isRecord } from '../../base/record.js';
import type { Path, SpecSource } from './source.js';
import { keepSpellings, mapLeaves, Spelled } from './spelling.js';

/** Stands for a value whose fault is already reported, so that it is not reported again in other words. */
export const UNRESOLVED = Symbol('unresolved');

const REFERENCE = /\$?\$\{([^}]*)\}/g;

/** The params of a pipeline, with `--set` applied. */
export class Params {
  private readonly values: Map<string, unknown>;
  private readonly overridden = new Set<string>();
  private readonly usedAt = new Map<string, string>();
  private readonly spellings = new Map<string, Spelled>();

  constructor(
    private readonly source: SpecSource,
    declared: unknown,
    settings: readonly string[],
  ) {
    this.values = new Map(isRecord(declared) ? Object.entries(declared) : []);
    for (const setting of settings) this.override(setting);
  }

  /** Puts params in place of `${name}`. A text that is one reference takes the param's type; `$${` is a plain `${`. */
  substitute(data: unknown, path: Path): unknown {
    return mapLeaves(data, path, (value, at) =>
      typeof value === 'string' ? this.filledIn(value, at) : this.plain(value, at),
    );
  }

  /** What `substitute` gave for `path`, with text for each value that was not written in its plainest form. */
  asWritten(data: unknown, path: Path): unknown {
    return mapLeaves(data, path, (value, at) => this.spellings.get(at.join('\0'))?.text ?? value);
  }

  /** The numbers in what `substitute` gave for `path` that are not those that were written. */
  inexactNumbersIn(data: unknown, path: Path): { path: Path; cause: string }[] {
    const faults: { path: Path; cause: string }[] = [];
    mapLeaves(data, path, (value, at) => {
      const cause = typeof value === 'number' ? this.spellings.get(at.join('\0'))?.fault : undefined;
      if (cause) faults.push({ path: at, cause });
    });
    return faults;
  }

  /** Each param's value. One that was not written in its plainest form is that text. */
  get all(): Record<string, unknown> {
    const shown = (value: unknown): unknown => (value instanceof Spelled ? value.text : value);
    return mapLeaves(Object.fromEntries(this.values), [], shown) as Record<string, unknown>;
  }

  /** Words that tell the user where the value at `path` came from, if not from there. */
  describeOrigin(path: Path): string {
    const name = this.paramAt(path);
    if (name === undefined) return '';
    return this.overridden.has(name) ? ` (from --set ${name})` : ` (from the param "${name}")`;
  }

  /** Whether the value at `path` is a param's, as the file or as `--set` gives it. */
  originAt(path: Path): 'param' | 'flag' | undefined {
    const name = this.paramAt(path);
    if (name === undefined) return undefined;
    return this.overridden.has(name) ? 'flag' : 'param';
  }

  private paramAt(path: Path): string | undefined {
    for (let length = path.length; length > 0; length--) {
      const name = this.usedAt.get(path.slice(0, length).join('\0'));
      if (name !== undefined) return name;
    }
    return undefined;
  }

  private filledIn(value: string, path: Path): unknown {
    const whole = /^\$\{([^}]*)\}$/.exec(value);
    if (whole) return mapLeaves(this.lookUp(whole[1], path), path, (leaf, at) => this.plain(leaf, at));
    let isResolved = true;
    const text = value.replace(REFERENCE, (reference, name: string) => {
      if (reference.startsWith('$$')) return reference.slice(1);
      const param = this.lookUp(name, path);
      if (param instanceof Spelled) return param.text;
      if (typeof param === 'object') {
        this.source.fault(path, 'value', `the param "${name}" must be text or a number to stand inside a text`);
      }
      isResolved &&= typeof param !== 'object' && param !== UNRESOLVED;
      return String(param);
    });
    return isResolved ? text : UNRESOLVED;
  }

  private plain(value: unknown, path: Path): unknown {
    if (!(value instanceof Spelled)) return value;
    this.spellings.set(path.join('\0'), value);
    return value.value;
  }

  private lookUp(name: string, path: Path): unknown {
    this.usedAt.set(path.join('\0'), name);
    if (this.values.has(name)) return this.values.get(name);
    this.source.fault(path, 'value', this.unknown(name));
    return UNRESOLVED;
  }

  private override(setting: string): void {
    const [name, ...rest] = setting.split('=');
    const fault = (cause: string): void => this.source.faultInFlag(`--set ${setting}`, cause);
    if (rest.length === 0) return fault('expected NAME=VALUE');
    if (!this.values.has(name)) return fault(this.unknown(name));
    try {
      const document = parseDocument(rest.join('='), { prettyErrors: false, logLevel: 'error' });
      if (document.errors.length > 0) throw document.errors[0];
      this.values.set(name, keepSpellings(document).toJS());
      this.overridden.add(name);
    } catch (error) {
      fault(`the value is not YAML (${messageOf(error)}). To give it as text, put quotes around it.`);
    }
  }

  private unknown(name: string): string {
    return `unknown param "${name}". ${suggest(name, [...this.values.keys()])}`;
  }
}

export function isResolved(value: unknown): boolean {
  return typeof value === 'object' && value !== null ? Object.values(value).every(isResolved) : value !== UNRESOLVED;
}
