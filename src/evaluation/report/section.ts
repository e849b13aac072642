import type { Cell } from '../../base/files/csv.js';
import type { Table } from './tables.js';

/** A table to read, and the exact figures behind it. */
export interface ReportTable {
  /** Its files' name, without the extension. */
  readonly name: string;
  readonly caption: string;
  readonly table: Table;
  readonly records: readonly Readonly<Record<string, Cell>>[];
}

export interface Figure {
  readonly file: string;
  readonly svg: string;
}

/** A part of a page. Tables without rows are left out, and so is a section with nothing to show. */
export interface Section {
  readonly heading: string;
  /** Sentences on what it shows, the most telling first, for the page's opening. */
  readonly findings?: readonly string[];
  readonly tables?: readonly ReportTable[];
  readonly remarks?: readonly string[];
  readonly figures?: readonly Figure[];
  /** The rest are folded. */
  readonly maxOpenFigures?: number;
  readonly listing?: { readonly summary: string; readonly text: string };
}

export function tablesIn({ tables = [] }: Section): ReportTable[] {
  return tables.filter(({ records }) => records.length > 0);
}

/** A path for a picture of something that the user named. The number keeps apart names that come out alike. */
export function figureFile(stem: string, number: number, name: string): string {
  return `${stem}${number}-${name.replace(/[^\p{L}\p{N}_-]/gu, '_').slice(0, 60)}.svg`;
}
