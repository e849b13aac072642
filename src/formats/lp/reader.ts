import { errorAt, quote } from '../../base/input-error.js';
import { makeDiscrete, ProblemBuilder, type RowDraft } from '../../problem/builder.js';
import { Entries } from '../../problem/algebra/entries.js';
import type { Problem } from '../../problem/problem.js';
import { QuadraticRows } from '../common/folding.js';
import { asBound, outOfScope } from '../common/scope.js';
import { NOT_FINITE } from './doubts.js';
import { isList, type Section } from './keywords.js';
import { checkNewName, passNotFinite } from './names.js';
import { LpTokens } from './tokens.js';

/** Reads the CPLEX LP format. */
export function parseLp(text: string, file: string): Problem {
  return new LpReader(new LpTokens(text, file)).read();
}

type Comparison = '<=' | '>=' | '=';

const MIRRORED = { '<=': '>=', '>=': '<=', '=': '=' } as const;
/** What makes "inf" the variable of a bound, and not its value. */
const REST_OF_BOUND = /free\b|[<>=]+\s*[-+.\d]/iy;
/** After the sign of "-inf <= x + y <= 5". */
const INFINITE_SIDE = /inf(inity)?\s*[<>]/iy;

class LpReader {
  private readonly builder = new ProblemBuilder();
  private readonly quadraticRows = new QuadraticRows();
  /** For each variable in a list of binaries or integers, whether one of binaries has it. */
  private readonly integers = new Map<number, boolean>();
  private readonly bounded = new Set<number>();
  /** The variables called inf or nan. */
  private readonly notFinite = new Set<number>();

  constructor(private readonly tokens: LpTokens) {}

  read(): Problem {
    const { tokens } = this;
    const sense = tokens.section;
    if (!tokens.is('section') || (sense !== 'min' && sense !== 'max')) throw tokens.unexpected('Minimize or Maximize');
    this.builder.sense = sense;
    tokens.advance();
    this.readObjective();
    for (;;) {
      if (tokens.is('eof')) throw tokens.error('the file stops before "End"; it may have been cut off');
      const { section, text: heading } = tokens;
      if (tokens.is('section') && (section === 'min' || section === 'max')) {
        throw tokens.error(outOfScope('a second objective'));
      }
      tokens.take('section', '+, - or a section such as "Subject To"');
      if (section === 'end') break;
      while (!tokens.is('section') && !tokens.is('eof')) this.readEntry(section, heading);
    }
    if (!tokens.is('eof')) throw tokens.unexpected('nothing after "End"');
    const names = this.builder.variables.map(({ name }) => name);
    tokens.doubts.assertSettled(names, (variable) => this.integers.has(variable) || this.bounded.has(variable));
    this.settleIntegers();
    return tokens.comments.withConstant(this.quadraticRows.fold(this.builder));
  }

  private readEntry(section: Section, heading: string): void {
    const { tokens } = this;
    if (section === 'rows') this.readRow();
    else if (section === 'bounds') this.readBound();
    else if (isList(section)) {
      const variable = this.readVariable();
      this.integers.set(variable, section === 'binary' || this.integers.get(variable) === true);
    } else throw tokens.error(outOfScope(`${quote(tokens.text)} in the section ${quote(heading)}`));
  }

  private readObjective(): void {
    const { tokens, builder } = this;
    if (tokens.is('name') && /^multi$/i.test(tokens.text) && /^\s*m\w+\s+multi-objectives/im.test(tokens.source))
      throw tokens.error(outOfScope('more than one objective'));
    if (tokens.is('label')) tokens.advance();
    if (tokens.is('section')) return;
    builder.constant = this.readSum(
      (variable, coefficient) => builder.addLinear(variable, coefficient),
      (sign) => this.readProducts(sign, (one, other, coefficient) => builder.addProduct(one, other, coefficient)),
    );
  }

  /** Reads signed terms up to whatever cannot continue them, and gives the sum of the bare numbers. */
  private readSum(
    onVariable: (variable: number, coefficient: number) => void,
    onBracket: (sign: number) => void,
  ): number {
    const { tokens } = this;
    let constant = 0;
    for (let sign: number | undefined = this.readSign() ?? 1; sign !== undefined; sign = this.readSign()) {
      if (tokens.accept('[')) onBracket(sign);
      else if (tokens.is('number')) {
        const coefficient = sign * this.readCoefficient();
        if (tokens.accept('*') || tokens.is('name')) onVariable(this.readVariable(true), coefficient);
        else constant += coefficient;
      } else onVariable(this.readVariable(), sign);
    }
    return constant;
  }

  private readProducts(outerSign: number, onProduct: (one: number, other: number, coefficient: number) => void): void {
    const { tokens } = this;
    const products = new Entries();
    for (let sign: number | undefined = this.readSign() ?? 1; !tokens.accept(']'); sign = this.readSign()) {
      if (sign === undefined) throw tokens.unexpected('+, - or ]');
      const coefficient = tokens.is('number') ? sign * this.readCoefficient() : sign;
      tokens.accept('*');
      const one = this.readVariable();
      // Old releases of SCIP write a product without its star.
      if (tokens.accept('*') || tokens.is('name')) products.add(one, this.readVariable(), coefficient);
      else if (tokens.accept('^')) {
        this.readTwo();
        products.add(one, one, coefficient);
      } else throw tokens.unexpected('* or ^ inside [ ]');
      tokens.takePlainProducts(products);
    }
    const scale = outerSign / (tokens.accept('/') ? this.readTwo() : 1);
    products.forEach((one, other, coefficient) => onProduct(one, other, scale * coefficient));
  }

  private readRow(): void {
    const { tokens, builder } = this;
    const place = { file: tokens.file, line: tokens.line };
    const name = tokens.is('label') ? tokens.take('label', 'a name') : `R${builder.rows.length + 1}`;
    const range = { name, lower: -Infinity, upper: Infinity };
    const row = builder.addRow(range);
    let variableCount = 0;
    const readSide = (): number =>
      this.readSum(
        (variable, coefficient) => {
          variableCount++;
          builder.addCoefficient(row, variable, coefficient);
        },
        (sign) => {
          variableCount++;
          const products = this.quadraticRows.productsOf(row, place);
          this.readProducts(sign, (one, other, coefficient) => products.add(one, other, coefficient));
        },
      );
    const isOpen = (tokens.is('-') || tokens.is('+')) && tokens.isBefore(INFINITE_SIDE);
    const readStart = isOpen ? (): number => this.readValue() : readSide;
    const leading = tokens.is('comparison') ? 0 : readStart();
    const comparison = this.readComparison();
    const hadVariables = variableCount > 0;
    if (hadVariables && leading !== 0 && tokens.writer?.omitsOnes) {
      const doubt = `${tokens.writer.title}, which wrote this file, puts a number on the left of ${name} only as a name`;
      throw errorAt(place, `${doubt}; rename that variable, or move a constant to the right`);
    }
    const next = hadVariables ? this.readValue() : readSide();
    if (hadVariables || variableCount === 0) tighten(range, comparison, asBound(next) - leading);
    else {
      // The form "1 <= x + y <= 5".
      tighten(range, MIRRORED[comparison], asBound(leading) - next);
      if (tokens.is('comparison'))
        tighten(range, this.readOtherSide(MIRRORED[comparison]), asBound(this.readValue()) - next);
    }
    if (tokens.is('implies')) throw tokens.error(outOfScope(`the indicator constraint ${name}`));
    // Anything more on the line would be read as the start of another row, and so change this one's meaning.
    const isCut =
      tokens.line === tokens.lastLine && variableCount > 0 && !['label', 'section', 'eof'].includes(tokens.kind);
    if (isCut) throw tokens.unexpected(`the end of the row ${name}, whose right-hand side must be one number`);
  }

  private readBound(): void {
    const { tokens } = this;
    const startsWithValue = !tokens.is('name') || (isInfinity(tokens.text) && !tokens.isBefore(REST_OF_BOUND));
    const leading = startsWithValue && { value: this.readValue(), comparison: MIRRORED[this.readComparison()] };
    const index = this.readVariable();
    const variable = this.builder.variables[index];
    this.bounded.add(index);
    if (leading) {
      tighten(variable, leading.comparison, asBound(leading.value));
      if (tokens.is('comparison')) tighten(variable, this.readOtherSide(leading.comparison), asBound(this.readValue()));
    } else if (tokens.is('name') && tokens.text.toLowerCase() === 'free') {
      Object.assign(variable, { lower: -Infinity, upper: Infinity });
      tokens.advance();
    } else tighten(variable, this.readComparison(), asBound(this.readValue()));
  }

  /** The second comparison of a range, which would overwrite the first if both bounded one side. */
  private readOtherSide(first: Comparison): Comparison {
    const { place } = this.tokens;
    const second = this.readComparison();
    if (first !== '=' && second === MIRRORED[first]) return second;
    throw errorAt(place, 'the comparisons of a range must point the same way, as in "1 <= x <= 5"');
  }

  private settleIntegers(): void {
    for (const [index, isBinary] of this.integers) {
      const variable = this.builder.variables[index];
      if (isBinary) Object.assign(variable, { lower: Math.max(variable.lower, 0), upper: Math.min(variable.upper, 1) });
      makeDiscrete(variable);
    }
  }

  private readVariable(hasCoefficient = false): number {
    const { tokens } = this;
    if (!tokens.is('name')) throw tokens.unexpected('a variable');
    const index = tokens.nameNumber();
    if (index === this.builder.variables.length) {
      checkNewName(tokens);
      if (NOT_FINITE.test(tokens.text)) this.notFinite.add(index);
      this.builder.addContinuous(tokens.text, 0, Infinity);
    }
    if (this.notFinite.size > 0 && this.notFinite.has(index)) passNotFinite(tokens, hasCoefficient);
    else tokens.advance();
    return index;
  }

  private readSign(): number | undefined {
    let sign: number | undefined;
    for (;;) {
      if (this.tokens.accept('+')) sign ??= 1;
      else if (this.tokens.accept('-')) sign = -(sign ?? 1);
      else return sign;
    }
  }

  private readCoefficient(): number {
    const { value } = this.tokens;
    if (!Number.isFinite(value)) throw this.tokens.unexpected('a finite number');
    this.tokens.doubtExponent();
    this.tokens.advance();
    return value;
  }

  private readValue(): number {
    const { tokens } = this;
    const sign = this.readSign() ?? 1;
    if (!tokens.is('number') && !(tokens.is('name') && isInfinity(tokens.text))) throw tokens.unexpected('a number');
    const value = tokens.is('number') ? tokens.value : Infinity;
    tokens.advance();
    return sign * value;
  }

  private readTwo(): 2 {
    if (!this.tokens.is('number') || this.tokens.value !== 2) throw this.tokens.unexpected('2');
    this.tokens.advance();
    return 2;
  }

  private readComparison(): Comparison {
    const text = this.tokens.take('comparison', '<=, >= or =');
    if (text.includes('<')) return '<=';
    return text.includes('>') ? '>=' : '=';
  }
}

function tighten(range: RowDraft, comparison: Comparison, value: number): void {
  if (comparison !== '<=') range.lower = value;
  if (comparison !== '>=') range.upper = value;
}

function isInfinity(text: string): boolean {
  return /^inf(inity)?$/i.test(text);
}
