import { existsSync, realpathSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { isAlias, isMap, isNode, isScalar, isSeq } from 'yaml';
import { readTextFile } from '../../base/files/text-file.js';
import { YamlFile } from '../../base/files/yaml-file.js';
import { describeAt, InputError } from '../../base/input-error.js';
import { isRecord } from '../../base/record.js';
import { extended } from './extension.js';
import { keepSpellings, withoutSpellings } from './spelling.js';

export type Path = readonly (string | number)[];

/** A pipeline's file with those that it extends. It collects faults with their places, so that all are reported at once. */
export class SpecSource {
  readonly data: unknown;
  /** The same, with a `Spelled` for each value whose text would be lost. */
  readonly spelledData: unknown;
  /** By real path, each after those that it extends. */
  private readonly layers = new Map<string, YamlFile>();
  private readonly faults = new Map<string, number>();

  constructor(file: string) {
    this.read(file, []);
    this.spelledData = [...this.layers.values()].map(({ data }) => data).reduce(extended);
    this.data = withoutSpellings(this.spelledData);
  }

  /** The text of each file by its path, each after those that it extends. */
  get texts(): Record<string, string> {
    return Object.fromEntries([...this.layers.values()].map(({ file, text }) => [file, text]));
  }

  /** Records a fault at the key or the value that `path` leads to, or as near as a file has. */
  fault(path: Path, part: 'key' | 'value', cause: string): void {
    const stage = path[0] === 'stages' && path.length > 1 ? `stage "${path[1]}": ` : '';
    const { yaml, offset } = [...this.layers.values()]
      .map((layer) => ({ yaml: layer, ...placeIn(layer, path, part) }))
      .reduce((nearest, place) => (place.depth >= nearest.depth ? place : nearest));
    this.addAtOffset(yaml, offset, stage + cause);
  }

  faultInFlag(flag: string, cause: string): void {
    this.faults.set(`${flag}: ${cause}`, -1);
  }

  throwIfFaulty(): void {
    if (this.faults.size === 0) return;
    const inFileOrder = [...this.faults].sort(([, a], [, b]) => a - b);
    throw new InputError(inFileOrder.map(([message]) => message).join('\n'));
  }

  /** `trail` holds the real paths of the files that led here. A file that is reached twice counts where it came first. */
  private read(file: string, trail: readonly string[]): void {
    const yaml = new YamlFile(readTextFile(file), file);
    for (const { pos, message } of yaml.document.errors) {
      const hint = /flow-map-start/.test(message) ? '. Inside [ ] or { }, put quotes around "${name}".' : '';
      this.addAtOffset(yaml, pos[0], message + hint);
    }
    this.throwIfFaulty();
    keepSpellings(yaml.document);

    const bases = [isRecord(yaml.data) ? (yaml.data.extends ?? []) : []].flat();
    // A pipeline that stands alone may come through a pipe, which has no real path.
    const identity = bases.length + trail.length > 0 ? realpathSync(file) : file;
    bases.forEach((base: unknown, index) => {
      const refuse = (cause: string): InputError => yaml.error(['extends', index], cause);
      if (typeof base !== 'string') throw refuse('expected the path of a pipeline, or a list of them');
      const path = isAbsolute(base) ? base : join(dirname(file), base);
      if (!existsSync(path)) throw refuse(`there is no file ${path}`);
      if ([...trail, identity].includes(realpathSync(path))) throw refuse(`${path} would extend itself`);
      if (!this.layers.has(realpathSync(path))) this.read(path, [...trail, identity]);
    });
    if (trail.length > 0 && !isRecord(yaml.data)) this.addAtOffset(yaml, 0, 'a pipeline must be a map');
    this.layers.set(identity, yaml);
  }

  private addAtOffset(yaml: YamlFile, offset: number, cause: string): void {
    this.faults.set(describeAt(yaml.placeAt(offset), cause), offset);
  }
}

/** `depth` is how many steps of the path the file has. */
function placeIn({ document }: YamlFile, path: Path, part: 'key' | 'value'): { offset: number; depth: number } {
  let key: unknown;
  let value: unknown = document.contents;
  let depth = 0;
  for (const step of path) {
    const parent = isAlias(value) ? value.resolve(document) : value;
    const pair = isMap(parent) && parent.items.find((item) => isScalar(item.key) && String(item.key.value) === step);
    if (pair) {
      key = pair.key;
      value = pair.value;
    } else if (isSeq(parent) && Number(step) in parent.items) {
      value = parent.items[Number(step)];
      key = value;
    } else break;
    depth++;
  }
  return { offset: (part === 'key' ? [key, value] : [value, key]).find(isNode)?.range?.[0] ?? 0, depth };
}
