import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, type Document, type Node } from 'yaml';
import { describeAt, InputError, messageOf } from '../files/input-error.js';
import { readTextFile } from '../files/text-file.js';

export type Path = readonly (string | number)[];

/** A parsed YAML file, which collects faults with their places so that all are reported at once. */
export class SpecSource {
  readonly data: unknown;
  private readonly lines = new LineCounter();
  private readonly document: Document;
  private readonly faults = new Map<string, number>();

  constructor(private readonly file: string) {
    this.document = parseDocument(readTextFile(file), { lineCounter: this.lines, prettyErrors: false, merge: true });
    for (const { pos, message } of this.document.errors) {
      const hint = /flow-map-start/.test(message) ? '. Inside [ ] or { }, put quotes around "${name}".' : '';
      this.addAtOffset(pos[0], message + hint);
    }
    this.throwIfFaulty();
    try {
      this.data = this.document.toJS();
      // An alias inside its own anchor would send every later walk round for ever.
      JSON.stringify(this.data);
    } catch (error) {
      this.addAtOffset(0, error instanceof TypeError ? 'an alias refers to itself' : messageOf(error));
      this.throwIfFaulty();
    }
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
    const { line, col: column } = this.lines.linePos(offset);
    this.faults.set(describeAt({ file: this.file, line: Math.max(line, 1), column }, cause), offset);
  }

  private nodeAt(path: Path, part: 'key' | 'value'): Node | undefined {
    let [key, value]: unknown[] = [undefined, this.document.contents];
    for (const step of path) {
      const parent = isAlias(value) ? value.resolve(this.document) : value;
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
