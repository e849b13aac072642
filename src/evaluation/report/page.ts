import { escape } from './markup.js';
import type { Section } from './section.js';
import type { Table } from './tables.js';

const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; max-width: 66rem; margin: 2rem auto; padding: 0 1rem; color: #1c1c1c; background: #fff }
h1, p { overflow-wrap: anywhere }
h2 { margin-top: 2.2rem }
nav a { margin-right: 1rem; color: #1f5fbf; display: inline-block }
p { max-width: 50rem }
.table { overflow-x: auto; margin-bottom: 1.5rem }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: 14px }
th, td { padding: 0.15rem 0.6rem; text-align: right; border-bottom: 1px solid #ddd }
td { white-space: nowrap }
th { vertical-align: bottom }
.word { text-align: left; white-space: normal }
.first td { border-top: 2px solid #999 }
svg { max-width: 100%; height: auto; margin-bottom: 1rem; vertical-align: top }
pre { background: #f5f5f5; padding: 1rem; overflow-x: auto; font-size: 13px }`;

/** One page that needs nothing beside it, and that runs and fetches nothing. */
export function formatPage(title: string, sections: readonly Section[]): string {
  const shown = sections.filter(
    ({ tables = [], figures = [], listing }) => tables.length + figures.length > 0 || listing,
  );
  const links = shown.map(({ heading }, k) => `<a href="#part-${k + 1}">${escape(heading)}</a>`);
  return [
    '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`,
    `<title>${escape(title)}</title>\n<style>${STYLE}</style>`,
    `<h1>${escape(title)}</h1>\n<nav>${links.join('')}</nav>`,
    ...shown.flatMap(({ heading, tables = [], remarks = [], figures = [], listing }, k) => [
      `<h2 id="part-${k + 1}">${escape(heading)}</h2>`,
      ...tables.map(({ caption, table }) => `<p>${escape(caption)}</p>\n${htmlTable(table)}`),
      ...remarks.map((remark) => `<p>${escape(remark)}</p>`),
      ...figures.map(({ svg }) => svg),
      ...(listing
        ? [`<details><summary>${escape(listing.summary)}</summary><pre>${escape(listing.text)}</pre></details>`]
        : []),
    ]),
    '</html>\n',
  ].join('\n');
}

function htmlTable({ header, wordColumns, rows }: Table): string {
  const cellsOf = (tag: string, cells: readonly string[]): string =>
    cells.map((cell, k) => `<${tag}${k < wordColumns ? ' class="word"' : ''}>${escape(cell)}</${tag}>`).join('');
  const startsGroup = (k: number): boolean => k > 0 && header[0] === 'group' && rows[k][0] !== rows[k - 1][0];
  return [
    `<div class="table"><table>\n<tr>${cellsOf('th', header)}</tr>`,
    ...rows.map((cells, k) => `<tr${startsGroup(k) ? ' class="first"' : ''}>${cellsOf('td', cells)}</tr>`),
    '</table></div>',
  ].join('\n');
}
