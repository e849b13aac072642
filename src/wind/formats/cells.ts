import type { Line, Table } from '../../base/files/table.js';
import { quote } from '../../base/input-error.js';

export const MISSING_TEXT = /^(|-+|\*+|n\/?a|#n\/a|#[a-z/0]+[!?]|nan|mm|m|null|none|\?)$/i;
export const TOTAL = /^((grand |sub|farm )?totals?|sum|all( sectors| data)?|overall|omni|mean|average|avg):?$/i;

export function cellIn(table: Table, line: Line, index: number): string {
  const cell = line.cells.at(index);
  if (cell !== undefined) return cell;
  throw table.error(line, `the line stops before ${quote(table.header.cells[index])}; the file may have been cut off`);
}

/** A title in lower case, with neither punctuation nor what stands in brackets. */
export function bareTitle(title: string): string {
  return title.toLowerCase().replace(/[([][^()[\]]*[)\]]|[\s_#.-]/g, '');
}

/** The first column whose bare title matches, or −1. */
export function findTitle(table: Table, name: RegExp): number {
  return table.header.cells.findIndex((title) => name.test(bareTitle(title)));
}
