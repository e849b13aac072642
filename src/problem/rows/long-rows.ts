import { Entries } from '../algebra/entries.js';
import { rowCount, variableCount, type Problem, type SparseMatrix } from '../problem.js';

/** Reading a shorter row costs no more than keeping count of its room. */
const LONG_ROW = 64;

/**
 * Keeps count of the room in each long row, so that propagation reads it only once it may imply something. Otherwise
 * fixing all its variables in turn would take quadratic time. Side 2·row is the upper one, and 2·row + 1 the lower.
 */
export class LongRows {
  readonly isLong: Uint8Array;
  /** The side less the least activity, and the most room that one variable can take up. */
  private readonly rooms: Float64Array;
  private readonly spans: Float64Array;
  private readonly columns: SparseMatrix;

  private constructor(problem: Problem, isLong: Uint8Array, entries: Entries) {
    this.isLong = isLong;
    this.rooms = new Float64Array(2 * isLong.length).fill(NaN);
    this.spans = new Float64Array(2 * isLong.length);
    this.columns = entries.byLine(variableCount(problem));
  }

  /** Nothing if there are none. */
  static of(problem: Problem): LongRows | undefined {
    const { start, index, value } = problem.rows;
    let found: { isLong: Uint8Array; entries: Entries } | undefined;
    for (let row = 0; row < rowCount(problem); row++) {
      if (start[row + 1] - start[row] <= LONG_ROW) continue;
      found ??= { isLong: new Uint8Array(rowCount(problem)), entries: new Entries() };
      found.isLong[row] = 1;
      for (let entry = start[row]; entry < start[row + 1]; entry++) found.entries.add(index[entry], row, value[entry]);
    }
    return found && new LongRows(problem, found.isLong, found.entries);
  }

  /** What reading the side has shown. */
  note(side: number, room: number, span: number): void {
    this.rooms[side] = room;
    this.spans[side] = span;
  }

  /** Takes in a change of the variable's bounds, after which they are `range` apart. */
  shift(variable: number, ofLower: number, ofUpper: number, range: number): void {
    const { rooms, spans } = this;
    const { start, index, value } = this.columns;
    const isWider = ofLower < 0 || ofUpper > 0;
    for (let entry = start[variable]; entry < start[variable + 1]; entry++) {
      const side = 2 * index[entry];
      const coefficient = value[entry];
      rooms[side] -= coefficient * (coefficient > 0 ? ofLower : ofUpper);
      rooms[side + 1] += coefficient * (coefficient > 0 ? ofUpper : ofLower);
      if (!isWider) continue;
      spans[side] = Math.max(spans[side], Math.abs(coefficient) * range);
      spans[side + 1] = Math.max(spans[side + 1], Math.abs(coefficient) * range);
    }
  }

  /** A room is not a number where an infinite bound has changed, and the row must then be read again. */
  impliesNothing(row: number): boolean {
    const { isLong, rooms, spans } = this;
    return isLong[row] === 1 && rooms[2 * row] >= spans[2 * row] && rooms[2 * row + 1] >= spans[2 * row + 1];
  }
}
