import { isAlias, isMap, isNode, isScalar, isSeq, type Node } from 'yaml';
import { describeAt, InputError } from '../files/input-error.js';
import { readTextFile } from '../files/text-file.js';
import { YamlFile } from '../files/yaml-file.js';

export type Path = readonly (string | number)[];

/** A parsed YAML file, which collects faults with their places so that all are reported at once. */
export class SpecSource {
  readonly data: unknown;
  private readonly yaml: YamlFile;
  private readonly faults = new Map<string, number>();

  constructor(private readonly file: string) {
    this.yaml = new YamlFile(readTextFile(file), file);
    for (const { pos, message } of this.yaml.document.errors) {
      const hint = /flow-map-start/.test(message) ? '. Inside [ ] or { }, put quotes around "${name}".' : '';
      this.addAtOffset(pos[0], message + hint);
    }
    this.throwIfFaulty();
    this.data = this.yaml.data;
  }

  /** Records a fault at the key or the value that `path` leads to, or as near as the file has. */
  fault(path: Path, part: 'key' | 'value', cause: string): void {
    const stage = path[0] === 'stages' && path.length > 1 ? `stage "${path[1]}": ` : '';
    this.addAtOffset(this.nodeAt(path, part)?.range?.[0] ?? 0, stage + cause);
  }

  faultInFlag(flag: string, cause: string): void {
    this.faults.set(`${flag}: ${cause}`, -1);
  }

  throwIfFaulty(): void {
    if (this.faults.size === 0) return;
    const inFileOrder = [...this.faults].sort(([, a], [, b]) => a - b);
    throw new InputError(inFileOrder.map(([message]) => message).join('\n'));
  }

  private addAtOffset(offset: number, cause: string): void {
    const { line, col: column } = this.yaml.lines.linePos(offset);
    this.faults.set(describeAt({ file: this.file, line: Math.max(line, 1), column }, cause), offset);
  }

  private nodeAt(path: Path, part: 'key' | 'value'): Node | undefined {
    let [key, value]: unknown[] = [undefined, this.yaml.document.contents];
    for (const step of path) {
      const parent = isAlias(value) ? value.resolve(this.yaml.document) : value;
      const pair = isMap(parent) && parent.items.find((item) => isScalar(item.key) && String(item.key.value) === step);
      if (pair) [key, value] = [pair.key, pair.value];
      else if (isSeq(parent) && Number(step) in parent.items) key = value = parent.items[Number(step)];
      else break;
    }
    return (part === 'key' ? [key, value] : [value, key]).find(isNode);
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
