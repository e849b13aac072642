const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([eEdD][+-]?\d+)?$/;
const INFINITE = /^[+-]?inf(inity)?$/i;

/** A number as solvers write it, or NaN. `Number` alone would take "", "0x1F" and "0b1". */
export function parseDecimal(text: string): number {
  if (DECIMAL.test(text)) return Number(text.replace(/d/i, 'e'));
  if (INFINITE.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  return NaN;
}
