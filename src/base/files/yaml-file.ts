import { isNode, LineCounter, parseDocument, visit, type Document } from 'yaml';
import { errorAt, messageOf, type InputError, type Place } from '../input-error.js';

export type YamlPath = readonly (string | number)[];

/** All are far above what a pipeline, a turbine or a wind rose needs. */
const YAML_LIMITS = { characters: 4_000_000, depth: 64, aliases: 10_000, values: 2_000_000 };

/** A user's YAML file, whose faults are reported at their places. */
export class YamlFile {
  readonly document: Document;
  readonly lines = new LineCounter();
  private value: unknown;

  constructor(
    readonly text: string,
    readonly file: string,
  ) {
    if (text.length > YAML_LIMITS.characters)
      throw errorAt({ file }, `the file is longer than the limit of ${YAML_LIMITS.characters} characters`);
    this.refuseDeepBrackets(text);
    this.document = parseDocument(text, {
      lineCounter: this.lines,
      prettyErrors: false,
      merge: true,
      logLevel: 'error',
    });
  }

  /** Lets a key stand twice if it has the same value, as in some published files. */
  withoutEqualRepeats(): this {
    const { document } = this;
    if (!document.errors.some(({ code }) => code === 'DUPLICATE_KEY')) return this;
    const harmless = new Set<number | undefined>();
    visit(document, {
      Map(_, { items }) {
        for (const pair of items) {
          const first = items.find(({ key }) => String(key) === String(pair.key));
          if (isNode(pair.key) && String(first?.value) === String(pair.value)) harmless.add(pair.key.range?.[0]);
        }
      },
    });
    document.errors = document.errors.filter(({ code, pos }) => code !== 'DUPLICATE_KEY' || !harmless.has(pos[0]));
    return this;
  }

  get data(): unknown {
    const [fault] = this.document.errors;
    if (fault) throw errorAt(this.placeAt(fault.pos[0]), fault.message);
    try {
      if (this.value === undefined) {
        this.value = this.document.toJS({ maxAliasCount: YAML_LIMITS.aliases });
        refuseBombs(this.value);
      }
    } catch (error) {
      throw errorAt(this.placeAt(0), /alias count/.test(messageOf(error)) ? TOO_MANY_VALUES : messageOf(error));
    }
    return this.value;
  }

  error(path: YamlPath, cause: string): InputError {
    const nodes = path.map((_, depth) => this.document.getIn(path.slice(0, depth + 1), true));
    const name = path.filter((step) => typeof step === 'string').join('.');
    return errorAt(this.placeAt(nodes.findLast(isNode)?.range?.[0] ?? 0), name ? `${name}: ${cause}` : cause);
  }

  placeAt(offset: number): Place {
    const { line, col: column } = this.lines.linePos(offset);
    return { file: this.file, line: Math.max(line, 1), column };
  }

  /** The parser would use up the stack on them. */
  private refuseDeepBrackets(text: string): void {
    const run = new RegExp(`(?:[[{][ \\n]{0,8}|- ){${YAML_LIMITS.depth}}`).exec(text);
    if (run) throw errorAt({ file: this.file, line: text.slice(0, run.index).split('\n').length }, TOO_DEEP);
  }
}

const TOO_DEEP = `the nesting is deeper than the limit of ${YAML_LIMITS.depth}, or an alias refers to itself`;
const TOO_MANY_VALUES = `the aliases expand past the limit of ${YAML_LIMITS.aliases} uses or ${YAML_LIMITS.values} values`;

/** Aliases share their values, so a small file can stand for a tree that no later walk could finish. */
function refuseBombs(data: unknown): void {
  let values = 0;
  const visit = (value: unknown, depth: number): void => {
    if (depth > YAML_LIMITS.depth) throw new Error(TOO_DEEP);
    values += typeof value === 'string' ? 1 + value.length / 16 : 1;
    if (values > YAML_LIMITS.values) throw new Error(TOO_MANY_VALUES);
    if (typeof value === 'object' && value !== null) for (const item of Object.values(value)) visit(item, depth + 1);
  };
  visit(data, 0);
}
