import { parse } from 'yaml';
import { messageOf, suggest } from '../../base/input-error.js';
import { isRecord } from '../../base/record.js';
import type { Path, SpecSource } from './source.js';

/** Stands for a value whose fault is already reported, so that it is not reported again in other words. */
export const UNRESOLVED = Symbol('unresolved');

const REFERENCE = /\$?\$\{([^}]*)\}/g;

/** The params of a pipeline, with `--set` applied. */
export class Params {
  private readonly values: Map<string, unknown>;
  private readonly overridden = new Set<string>();
  private readonly usedAt = new Map<string, string>();

  constructor(
    private readonly source: SpecSource,
    declared: unknown,
    settings: readonly string[],
  ) {
    this.values = new Map(isRecord(declared) ? Object.entries(declared) : []);
    for (const setting of settings) this.override(setting);
  }

  /** Puts params in place of `${name}`. A text that is one reference takes the param's type; `$${` is a plain `${`. */
  substitute(value: unknown, path: Path): unknown {
    if (Array.isArray(value)) return value.map((item, index) => this.substitute(item, [...path, index]));
    if (isRecord(value)) {
      return Object.fromEntries(
        Object.entries(value).map(([key, item]) => [key, this.substitute(item, [...path, key])]),
      );
    }
    if (typeof value !== 'string') return value;
    const whole = /^\$\{([^}]*)\}$/.exec(value);
    if (whole) return this.lookUp(whole[1], path);
    let isResolved = true;
    const text = value.replace(REFERENCE, (reference, name: string) => {
      if (reference.startsWith('$$')) return reference.slice(1);
      const param = this.lookUp(name, path);
      if (typeof param === 'object') {
        this.source.fault(path, 'value', `the param "${name}" must be text or a number to stand inside a text`);
      }
      isResolved &&= typeof param !== 'object' && param !== UNRESOLVED;
      return String(param);
    });
    return isResolved ? text : UNRESOLVED;
  }

  /** Words that tell the user where the value at `path` came from, if not from there. */
  originOf(path: Path): string {
    for (let length = path.length; length > 0; length--) {
      const name = this.usedAt.get(path.slice(0, length).join('\0'));
      if (name !== undefined)
        return this.overridden.has(name) ? ` (from --set ${name})` : ` (from the param "${name}")`;
    }
    return '';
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
      this.values.set(name, parse(rest.join('='), { prettyErrors: false, logLevel: 'error' }));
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
