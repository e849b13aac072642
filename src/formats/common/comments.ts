import { errorAt, quote, type InputError } from '../../base/input-error.js';
import { inSense, type Problem, type Sense } from '../../problem/problem.js';
import { statementsIn, type Statement } from './statements.js';

interface Stated extends Statement {
  readonly comment: string;
  readonly line?: number;
}

const MARKS = /^[\s\\*#%!/"]*(?:c\s+)?/i;
const NEUTRAL = { offset: 0, scale: 1 };
/** A comment that repeats the file's own constant may round it. */
const ROUNDING = 1e-9;

/** What a file's comments say about its objective and its variables. A reader heeds each statement or refuses it. */
export class Comments {
  private readonly stated: Stated[] = [];

  constructor(private readonly file: string) {}

  add(text: string, line?: number): void {
    const comment = withoutClosingMarks(text.replace(MARKS, ''));
    for (const statement of statementsIn(comment)) this.stated.push({ ...statement, comment, line });
  }

  /** For a format that leaves the sense to `--sense`, which wins. `usual` is that of a file that says nothing. */
  sense<Usual extends Sense | undefined>(given: Sense | undefined, usual: Usual): Sense | Usual {
    if (given) return given;
    const all = this.of('sense');
    const plain = all.find(({ form }) => form !== 'mention');
    const sense = plain ? (plain.value as Sense) : usual;
    const other = sense && all.find(({ value }) => value !== sense);
    if (other) throw this.error(other, 'leaves the sense in doubt; give --sense min or --sense max');
    return sense;
  }

  /** For a format without that flag. With `isHeeded`, PuLP's "SENSE:Maximize" takes the place of the usual sense. */
  fixedSense(usual: Sense, fix: string, isHeeded = false): Sense {
    const all = this.of('sense').filter(({ form }) => form !== 'mention');
    const sense = ((isHeeded && all.find(({ form }) => form === 'convention')?.value) || usual) as Sense;
    const other = all.find(({ value }) => value !== sense);
    if (other) throw this.error(other, `states a sense, and this file is ${sense}imised; ${fix}`);
    return sense;
  }

  /** The type of the variables, if it is stated. It must be one of `known`. */
  vartype(known: readonly string[]): string | undefined {
    const all = this.of('vartype');
    const other = all.find(({ value }) => !known.includes(String(value)) || value !== all[0].value);
    if (!other) return all[0]?.value as string | undefined;
    throw this.error(other, "states a type of variables that does not fit; dimod's COO files need --format qubo");
  }

  /** For a format in which no convention gives an offset or a scale a meaning. */
  assertNoAmounts(where: string): void {
    const stated = this.changes('offset').at(0) ?? this.changes('scale').at(0);
    if (stated) throw this.error(stated, `may change the objective, which it cannot do ${where}; remove it`);
  }

  /**
   * For a format without a constant: the objective becomes scale · (objective + offset).
   * Only SCIP's negative scale has a known meaning, which is that the objective was maximised.
   */
  withAmounts(problem: Problem): Problem {
    const [offset, scale] = (['offset', 'scale'] as const).map((kind) => {
      const fix = `write "${kind} : NUMBER" once and alone in a comment to apply it, or else remove it`;
      return this.single(kind, this.changes(kind), fix);
    });
    const shifted = offset ? withOffset(problem, offset.value as number) : problem;
    if (!scale) return shifted;
    const factor = scale.value as number;
    if (factor > 0 || (factor < 0 && scale.namesObjective)) return scaled(shifted, factor);
    throw this.error(scale, 'states a scale that is not positive; multiply it into the coefficients, and remove it');
  }

  /** For a format with a constant, where a comment may repeat that or, as in GLPK's files, stand in for it. */
  withConstant(problem: Problem): Problem {
    const fix = 'put it into the objective itself, and remove the comment';
    const scale = this.changes('scale').find(({ namesObjective }) => namesObjective);
    if (scale) throw this.error(scale, `states a scale; ${fix}`);
    const own = inSense(problem.sense, problem.constant);
    const offsets = this.changes('offset').filter(
      ({ form, namesObjective, value }) =>
        (form !== 'mention' || namesObjective) && !(Math.abs(Number(value) - own) <= ROUNDING * Math.abs(own)),
    );
    const offset = this.single('offset', offsets, fix);
    if (!offset) return problem;
    // SCIP states the offset of a maximum with either sign, depending on whether it has presolved.
    const hasDoubtfulSign = problem.sense === 'max' && /^Obj\./.test(offset.comment);
    if (own === 0 && offset.namesObjective && !hasDoubtfulSign) return withOffset(problem, offset.value as number);
    throw this.error(offset, `may state an offset, and the objective's constant is ${own}; ${fix}`);
  }

  private of(kind: Statement['kind']): Stated[] {
    return this.stated.filter((stated) => stated.kind === kind);
  }

  private changes(kind: keyof typeof NEUTRAL): Stated[] {
    return this.of(kind).filter(({ value }) => value !== NEUTRAL[kind]);
  }

  private single(kind: string, all: readonly Stated[], fix: string): Stated | undefined {
    const unclear = all.find(({ form, value }) => form !== 'convention' || !Number.isFinite(value)) ?? all.at(1);
    if (unclear) throw this.error(unclear, `may state the objective's ${kind}; ${fix}`);
    return all.at(0);
  }

  private error({ comment, line }: Stated, cause: string): InputError {
    return errorAt({ file: this.file, line }, `${quote(comment)} ${cause}`);
  }
}

/** GLPK and PuLP close a comment, and a spreadsheet pads it with empty cells. */
function withoutClosingMarks(text: string): string {
  let end = text.length;
  while (end > 0 && /[\s\\*,;"]/.test(text[end - 1])) end--;
  return text.slice(0, end);
}

function withOffset(problem: Problem, offset: number): Problem {
  return { ...problem, constant: problem.constant + inSense(problem.sense, offset) };
}

function scaled(problem: Problem, factor: number): Problem {
  const size = Math.abs(factor);
  // Dividing by 10 gives 0.3 for 3, and multiplying by 0.1 does not.
  const times = (value: number): number => (Number.isInteger(1 / size) ? value / (1 / size) : value * size);
  const { sense, constant, linear, diagonal, terms } = problem;
  return {
    ...problem,
    sense: factor < 0 === (sense === 'min') ? 'max' : 'min',
    constant: times(constant),
    linear: linear.map(times),
    diagonal: diagonal.map(times),
    terms: { ...terms, coefficient: terms.coefficient.map(times) },
  };
}
