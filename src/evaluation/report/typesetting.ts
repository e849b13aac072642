import type { Table } from './tables.js';

const LATEX: Readonly<Record<string, string | undefined>> = {
  '\\': '\\textbackslash{}',
  '^': '\\textasciicircum{}',
  '~': '\\textasciitilde{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  '"': '\\texttt{"}',
  '`': '\\textasciigrave{}',
  '†': '\\dag{}',
  '±': '$\\pm$',
};

export function formatMarkdown({ header, wordColumns, rows }: Table): string {
  // The last alternatives keep an address or an emoji's name from being recognised.
  const plain = (cell: string): string => onOneLine(cell).replace(/[\\`*_[\]<>&|~$#@:]|(?<=www)\./gi, '\\$&');
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |\n`;
  const rule = header.map((_, column) => (column < wordColumns ? '---' : '---:'));
  return [header.map(plain), rule, ...rows.map((cells) => cells.map(plain))].map(line).join('');
}

/** A `tabular` that needs no package. */
export function formatLatex({ header, wordColumns, rows }: Table): string {
  const plain = (cell: string): string =>
    onOneLine(cell)
      .replace(/[\\^~<>|"`†±{}$&#_%]/g, (character) => LATEX[character] ?? `\\${character}`)
      .replace(/([-',])(?=\1)/g, '$1{}')
      // After the \\ of the line before, these would be its arguments.
      .replace(/^\s*[[*]/, '{}$&');
  const line = (cells: readonly string[]): string => `${cells.map(plain).join(' & ')} \\\\`;
  const columns = header.map((_, column) => (column < wordColumns ? 'l' : 'r')).join('');
  const body = ['\\hline', line(header), '\\hline', ...rows.map(line), '\\hline'].join('\n');
  return `\\begin{tabular}{${columns}}\n${body}\n\\end{tabular}\n`;
}

function onOneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, ' ');
}
