import type { VariableDraft } from '../../problem/builder.js';
import { isGeneralInteger } from '../../problem/encoding/bits.js';
import { blurredRowOf } from '../../problem/encoding/blurring.js';
import { encodedProductCount, encodeIntegers } from '../../problem/encoding/integers.js';
import { withImpliedBounds } from '../../problem/implied-bounds.js';
import { tightenBounds, type Bounds } from '../../problem/presolve/bounds.js';
import type { IntegerEncoding, Problem } from '../../problem/problem.js';
import { productCountFault } from './sizes.js';

/** That is 16 bits. With more, a solver's tolerance on the largest would come near a whole step of the integer. */
const MOST_VALUES = 65_536;
const ROUNDING = 1e-9;
/** An implied bound is rounded generously, as too wide a range costs little. */
const IMPLIED_ROUNDING = 1e-3;
/** A share of a row's terms. */
const ROW_ROUNDING = 8 * Number.EPSILON;

/** Makes the error for a variable, at the place that declared it. */
type Refusal = (cause: string) => Error;

/** The integer variables of a problem that is being read. */
export class Integers {
  private readonly refusals = new Map<VariableDraft, Refusal>();

  /** Call it once the variable's bounds are known. The builder's problem is then sound only after `encoded`. */
  add(variable: VariableDraft, refusal: Refusal): void {
    const lower = Math.ceil(variable.lower - ROUNDING);
    const upper = Math.floor(variable.upper + ROUNDING);
    Object.assign(variable, { isBinary: true, lower, upper });
    if (lower < 0 || upper > 1) this.refusals.set(variable, refusal);
  }

  /** The problem with bits in place of the integers that are no binaries. */
  encoded(source: Problem): Problem {
    if (this.refusals.size === 0) return source;
    const refusals = new Map([...this.refusals].map(([{ name }, refusal]) => [name, refusal]));
    const encoding = encodingOf(source);
    source.variableNames.forEach((name, k) => {
      const refusal = refusals.get(name);
      if (!refusal || isSmall(encoding, k)) return;
      const range = `which ranges from ${source.lower[k]} to ${source.upper[k]}`;
      const rule = `an integer may take at most ${MOST_VALUES} values, so give it closer bounds`;
      throw refusal(`the integer variable ${name}, ${range}, is not supported: ${rule}`);
    });
    const fault = productCountFault(encodedProductCount(encoding));
    const [first] = refusals.values();
    if (fault) throw first(`with its integers as bits, ${fault}`);
    const blurred = blurredRowOf(encoding);
    if (blurred) {
      const name = source.variableNames[blurred.variable];
      const cause = `counted up from ${encoding.lower[blurred.variable]}, the integer ${name} has terms so large`;
      const loss = `that rounding would hide the last digits of the row ${source.rows.names[blurred.row]}`;
      throw (refusals.get(name) ?? first)(
        `${cause} ${loss}; raise its lower bound, or make it a difference of two integers`,
      );
    }
    return encodeIntegers(encoding);
  }
}

/** A range that is small stays as it is stated, so that the bits of a model do not change with its data. */
function encodingOf(source: Problem): IntegerEncoding {
  const lower = source.lower.slice();
  const upper = source.upper.slice();
  const wide = [...lower.keys()].filter((k) => isGeneralInteger(source, k) && !isSmall(source, k));
  const implied = wide.length > 0 ? impliedBoundsOf(source) : source;
  for (const k of wide) {
    lower[k] = Math.max(source.lower[k], Math.ceil(implied.lower[k] - IMPLIED_ROUNDING));
    upper[k] = Math.min(source.upper[k], Math.floor(implied.upper[k] + IMPLIED_ROUNDING));
  }
  return { kind: 'integers', source, lower, upper };
}

/** The first finds closer bounds, but none at all where the rows cannot be met. */
function impliedBoundsOf(source: Problem): Bounds {
  const rows = { ...source.rows, lower: widenedSides(source, -1), upper: widenedSides(source, 1) };
  const relaxed = { ...source, rows, isBinary: source.isBinary.map(() => 0) };
  return tightenBounds(relaxed, () => IMPLIED_ROUNDING) ?? withImpliedBounds(relaxed);
}

/** Beside amounts near 1e12, rounding is worth several steps of an integer that counts cents. No bound may rest on it. */
function widenedSides({ rows, lower, upper }: Problem, sign: 1 | -1): Float64Array {
  return (sign > 0 ? rows.upper : rows.lower).map((side, row) => {
    let size = Math.abs(side);
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      const coefficient = rows.value[entry];
      const least = coefficient * (sign * coefficient > 0 ? lower : upper)[rows.index[entry]];
      if (Number.isFinite(least)) size += Math.abs(least);
    }
    return Number.isFinite(side) ? side + sign * ROW_ROUNDING * size : side;
  });
}

function isSmall({ lower, upper }: Bounds, k: number): boolean {
  return Number.isSafeInteger(lower[k]) && Number.isSafeInteger(upper[k]) && upper[k] - lower[k] < MOST_VALUES;
}
