import { counted } from '../../base/counted.js';
import { errorAt, type Place } from '../../base/input-error.js';
import { getOrCompute } from '../../base/remembered.js';
import { ProblemBuilder } from '../../problem/builder.js';
import { Entries } from '../../problem/algebra/entries.js';
import type { Problem } from '../../problem/problem.js';
import { addBinaryProduct } from '../common/binary.js';
import { outOfScope } from '../common/scope.js';
import { OpbTokens } from './tokens.js';

/** Old releases of SCIP, which list the types of the variables in the header, give the scale another meaning. */
const OLD_SCIP_SCALE = /^\* +Variables +: \d+ \(.*\n.*\n\* +Obj\. scale +: (?!1\s)/m;

/** Reads the format of the pseudo-Boolean competitions, with products of up to two literals. */
export function parseOpb(text: string, file: string): Problem {
  const tokens = new OpbTokens(text, file);
  const reader = new OpbReader(tokens);
  const constraints = reader.readStatements();
  const promised = Number(/^\s*\* *#variable= *\d+ +#constraint= *(\d+)/.exec(text)?.[1]);
  if (constraints < promised) {
    const cause = `the header promises ${counted(promised, 'constraint')}, and the file has ${constraints}`;
    throw errorAt({ file, line: 1 }, `${cause}; it may have been cut off`);
  }
  const problem = reader.build();
  if (problem.linear.length === 0) throw errorAt({ file }, 'the file has no variables');
  if (OLD_SCIP_SCALE.test(text)) tokens.comments.assertNoAmounts('reliably in a file of an old release of SCIP');
  return tokens.comments.withAmounts(problem);
}

/** A sum with its negations multiplied out. A linear term is a product of a variable with itself. */
interface Sum {
  constant: number;
  readonly products: Entries;
}

class OpbReader {
  private readonly builder = new ProblemBuilder();
  private readonly variables = new Map<string, number>();
  /** Each entry is a row, the number of a pair in `pairs`, and a coefficient. */
  private readonly rowProducts = new Entries();
  private readonly pairs = new Entries();
  private readonly pairNumbers = new Map<string, number>();

  constructor(private readonly tokens: OpbTokens) {}

  /** Gives the number of constraints. */
  readStatements(): number {
    const { tokens } = this;
    if (tokens.is('sense')) this.readObjective();
    while (!tokens.is('eof')) {
      if (tokens.is('sense'))
        throw errorAt(tokens.place, 'there is one objective, and it comes before the constraints');
      if (/^(soft$|\[)/.test(tokens.text)) throw errorAt(tokens.place, outOfScope('a soft constraint'));
      this.readRow();
    }
    return this.builder.rows.length;
  }

  /** Each product in a row becomes a binary that three rows tie to its factors. */
  build(): Problem {
    const { builder, pairs } = this;
    if (pairs.length === 0) return builder.build();
    const own = builder.variables.length;
    pairs.forEach((one, other) => {
      const name = `${builder.variables[one].name}&${builder.variables[other].name}`;
      const both = builder.addBinary(name);
      const tie = (suffix: string, upper: number, ...entries: [number, number][]): number =>
        builder.addRow({ name: `${name}.${suffix}`, lower: -Infinity, upper }, entries);
      tie('first', 0, [both, 1], [one, -1]);
      tie('second', 0, [both, 1], [other, -1]);
      tie('both', 1, [both, -1], [one, 1], [other, 1]);
    });
    this.rowProducts.forEach((row, pair, coefficient) => builder.addCoefficient(row, own + pair, coefficient));
    const factors = { first: pairs.line.slice(0, pairs.length), second: pairs.index.slice(0, pairs.length) };
    return { ...builder.build(), encoding: { kind: 'products', ...factors } };
  }

  private readObjective(): void {
    const { tokens, builder } = this;
    builder.sense = /^max/i.test(tokens.take('sense', 'min:')) ? 'max' : 'min';
    const { constant, products } = this.readSum('the objective');
    tokens.take('end', 'a coefficient or ;');
    builder.constant = constant;
    products.forEach((one, other, coefficient) => addBinaryProduct(builder, one, other, coefficient));
  }

  private readRow(): void {
    const { tokens, builder } = this;
    const { constant, products } = this.readSum('this constraint');
    const comparison = tokens.take('comparison', 'a coefficient, >=, = or <=');
    const side = this.readNumber('a number') - constant;
    tokens.take('end', ';');
    const row = builder.addRow({
      name: `c${builder.rows.length + 1}`,
      lower: /[<≤]/.test(comparison) ? -Infinity : side,
      upper: /[>≥]/.test(comparison) ? Infinity : side,
    });
    products.forEach((one, other, coefficient) => {
      if (one === other) builder.addCoefficient(row, one, coefficient);
      else this.rowProducts.add(row, this.pairOf(one, other), coefficient);
    });
  }

  private readSum(what: string): Sum {
    const { tokens } = this;
    const { place: start } = tokens;
    const sum = { constant: 0, products: new Entries() };
    while (tokens.is('number')) {
      const { place } = tokens;
      const coefficient = this.readNumber('a coefficient');
      const literals = new Set<string>();
      while (tokens.is('literal')) literals.add(tokens.take('literal', 'a variable').replace(/^\*\s*/, ''));
      if (literals.size === 0 && tokens.is('number') && !/^[+-]/.test(tokens.text))
        throw tokens.unexpected('a variable');
      this.addTerm(sum, coefficient, [...literals], place);
    }
    const size = sum.products.value.reduce((total, value) => total + Math.abs(value), Math.abs(sum.constant));
    if (size > Number.MAX_SAFE_INTEGER)
      throw errorAt(start, `the coefficients of ${what} add up to 2^53 or more, so it cannot be held exactly`);
    return sum;
  }

  private addTerm(sum: Sum, coefficient: number, literals: readonly string[], place: Place): void {
    if (literals.length > 2)
      throw errorAt(place, `the product of ${literals.length} literals is not supported: a term may have two at most`);
    if (literals.length === 0) {
      sum.constant += coefficient;
      return;
    }
    // A literal is offset + slope · x, and a single one is its own square.
    const [one, other = one] = literals.map((literal) =>
      literal.startsWith('~')
        ? { variable: this.variableOf(literal.slice(1)), offset: 1, slope: -1 }
        : { variable: this.variableOf(literal), offset: 0, slope: 1 },
    );
    sum.constant += coefficient * one.offset * other.offset;
    if (one === other) sum.products.add(one.variable, one.variable, coefficient * one.slope);
    else {
      if (other.offset) sum.products.add(one.variable, one.variable, coefficient * one.slope);
      if (one.offset) sum.products.add(other.variable, other.variable, coefficient * other.slope);
      sum.products.add(one.variable, other.variable, coefficient * one.slope * other.slope);
    }
  }

  private readNumber(expected: string): number {
    const { tokens } = this;
    const value = Number(tokens.text.replace(/\s/g, ''));
    if (tokens.is('number') && !Number.isFinite(value)) throw tokens.unexpected('a finite number');
    tokens.take('number', expected);
    return value;
  }

  private variableOf(name: string): number {
    return getOrCompute(this.variables, name, () => this.builder.addBinary(name));
  }

  private pairOf(one: number, other: number): number {
    if (one > other) return this.pairOf(other, one);
    return getOrCompute(this.pairNumbers, `${one} ${other}`, () => {
      this.pairs.add(one, other, 1);
      return this.pairs.length - 1;
    });
  }
}
