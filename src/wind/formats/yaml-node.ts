import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { isScalar } from 'yaml';
import { readTextFile } from '../../base/files/text-file.js';
import { YamlFile, type YamlPath } from '../../base/files/yaml-file.js';
import { quote, suggest, type InputError } from '../../base/input-error.js';
import { getOrCompute } from '../../base/remembered.js';
import { realistic, type Ranged } from './ranges.js';

/** Keys that only describe, and so are allowed anywhere. */
const DESCRIPTIVE = /^(name|title|description|comments?|notes?|source|references?|manufacturer|\$schema)$/;

/** Every file that this process has followed a reference to. No output may overwrite one. */
export const includedFiles = new Set<string>();

/** Reads a file that the user did not name, but another file did. */
export function readIncluded(file: string): string {
  includedFiles.add(file);
  return readTextFile(file);
}

/** A place in a YAML file. Going down from it follows windIO's `!include`, and a fault names the file that has it. */
export class YamlNode {
  private readonly children = new Map<string | number, YamlNode>();

  private constructor(
    private readonly yaml: YamlFile,
    private readonly path: YamlPath,
    /** An `!include` deeper inside it is not yet followed, and is still a file's name. */
    readonly value: unknown,
    /** The files that led here, and this one. */
    private readonly chain: readonly string[],
  ) {}

  static of(file: string, text: string = readTextFile(file), chain: readonly string[] = []): YamlNode {
    const yaml = new YamlFile(text, file).withoutEqualRepeats();
    return new YamlNode(yaml, [], yaml.data ?? undefined, [...chain, resolve(file)]).followed();
  }

  get file(): string {
    return this.yaml.file;
  }

  get exists(): boolean {
    return this.value !== undefined;
  }

  get isList(): boolean {
    return Array.isArray(this.value);
  }

  get(...path: YamlPath): YamlNode {
    return path.reduce<YamlNode>((node, key) => node.child(key), this);
  }

  /** The first of these dotted paths that exists. An empty one is this place. */
  find(...paths: readonly string[]): YamlNode | undefined {
    for (const path of paths) {
      const node = this.get(...path.split('.').filter(Boolean));
      if (node.exists) return node;
    }
    return undefined;
  }

  keys(): string[] {
    const { value } = this;
    return typeof value === 'object' && value !== null ? Object.keys(value) : [];
  }

  /** Refuses any other key, which may be misspelt or may say what would change the result. */
  only(known: string): this {
    const names = known.split(/\s+/);
    const other = this.isList ? undefined : this.keys().find((key) => !names.includes(key) && !DESCRIPTIVE.test(key));
    if (other === undefined) return this;
    const cause = `this key is unknown, and may bear on the result. ${suggest(other, names)}`;
    throw this.yaml.error([...this.path, other], cause);
  }

  /** The entries of a list are named by their numbers. */
  entries(): [string, YamlNode][] {
    return this.keys().map((key) => [key, this.child(this.isList ? Number(key) : key)]);
  }

  items(length?: number): YamlNode[] {
    const { value } = this;
    if (!Array.isArray(value) || value.length === 0) throw this.error('expected a list');
    if (value.length !== (length ?? value.length)) throw this.error(`expected ${length} values, found ${value.length}`);
    return value.map((_, index) => this.child(index));
  }

  number(least = -Infinity): number {
    const { value } = this;
    if (typeof value === 'number' && value >= least && Math.abs(value) < 1e15) return value;
    const expected = least === -Infinity ? 'a number' : `a number, ${least} or more`;
    throw this.error(`expected ${expected}, found ${JSON.stringify(value)?.slice(0, 60) ?? 'nothing'}`);
  }

  numbers(length?: number): number[] {
    return this.items(length).map((item) => item.number());
  }

  /** A number that is not negative. */
  amount(): number {
    return this.number(0);
  }

  amounts(length?: number): number[] {
    return this.items(length).map((item) => item.amount());
  }

  realistic(what: Ranged): number {
    return realistic(what, this.number(), this.error);
  }

  /** The YAML file that this text names, beside the file that has it. */
  open(): YamlNode {
    const name = String(this.value);
    const file = isAbsolute(name) ? name : join(dirname(this.file), name);
    if (/\.nc$/i.test(name))
      throw this.error(`${quote(name)} is NetCDF, which cannot be read; export it as YAML or CSV`);
    if (!existsSync(file)) throw this.error(`there is no file ${quote(name)} beside this one`);
    if (this.chain.includes(resolve(file))) throw this.error(`${quote(name)} includes itself`);
    return YamlNode.of(file, readIncluded(file), this.chain);
  }

  readonly error = (cause: string): InputError => this.yaml.error(this.path, cause);

  private child(key: string | number): YamlNode {
    const value = (this.value as Record<string, unknown> | undefined)?.[key] ?? undefined;
    return getOrCompute(this.children, key, () =>
      new YamlNode(this.yaml, [...this.path, key], value, this.chain).followed(),
    );
  }

  private followed(): YamlNode {
    if (typeof this.value !== 'string') return this;
    const node = this.yaml.document.getIn(this.path, true);
    return isScalar(node) && node.tag === '!include' ? this.open() : this;
  }
}

export function isYamlName(file: string): boolean {
  return /\.ya?ml(\.gz)?$/i.test(file);
}
