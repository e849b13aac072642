import { counted } from '../../base/counted.js';
import { escape } from './markup.js';
import type { Palette } from './charts/palette.js';
import { missingSection, titleWith, type MissingInput } from './partial.js';
import { tablesIn, type Figure, type ReportTable, type Section } from './section.js';
import type { Table } from './tables.js';

const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; max-width: 66rem; margin: 2rem auto; padding: 0 1rem; color: #1c1c1c; background: #fff }
h1, h2, p, summary { overflow-wrap: anywhere }
h1 { line-height: 1.2 }
h2 { margin-top: 2.2rem }
nav { margin-top: 1rem; padding-top: 0.8rem; border-top: 1px solid #ddd }
nav a { margin-right: 1rem; color: #1f5fbf; display: inline-block }
p { max-width: 50rem }
.opening, .figures { display: flex; flex-wrap: wrap; gap: 1rem 2rem; align-items: flex-start }
.findings { flex: 1 1 20rem; min-width: 0; font-size: 17px }
.findings h2 { margin-top: 0 }
figure { margin: 0; max-width: 100%; overflow-x: auto }
svg { display: block; max-width: 100%; height: auto; min-width: var(--least) }
summary { cursor: pointer; color: #1f5fbf; margin-bottom: 0.5rem }
.table { overflow-x: auto; margin-bottom: 1.5rem }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: 14px }
th, td { padding: 0.15rem 0.6rem; text-align: right; border-bottom: 1px solid #ddd }
td { white-space: nowrap }
th { vertical-align: bottom; white-space: nowrap }
@media (min-width: 50rem) { th { white-space: normal } }
.word { text-align: left }
.long { white-space: normal; min-width: 16rem }
.first td { border-top: 2px solid #999 }
.dot { display: inline-block; width: 0.7em; height: 0.7em; margin-right: 0.45em; border-radius: 50% }
pre { background: #f5f5f5; padding: 1rem; overflow-x: auto; font-size: 13px }`;

const OPENING_FINDINGS = 3;
/** A table with more rows or more columns is folded. */
const MAX_OPEN_ROWS = 14;
const MAX_OPEN_COLUMNS = 12;
const MAX_UNBROKEN_LETTERS = 40;
/** A picture that would have to shrink further scrolls instead, so that its text stays legible. */
const MIN_SCALE = 0.6;

/**
 * A self-contained page, with no scripts and no requests.
 * It opens with the sections' first three findings and their first picture.
 */
export function formatPage(
  title: string,
  sections: readonly Section[],
  missing: readonly MissingInput[],
  palette: Palette = new Map(),
): string {
  const findings = sections.flatMap((section) => section.findings ?? []).slice(0, OPENING_FINDINGS);
  const lead = sections.flatMap(({ figures = [] }) => figures).at(0);
  const shown = sections
    .map((section) => ({ ...section, figures: section.figures?.filter((figure) => figure !== lead) }))
    .filter(hasContent);
  const links = shown.map(({ heading }, k) => `<a href="#part-${k + 1}">${escape(heading)}</a>`);
  const name = escape(titleWith(title, missing));
  return [
    '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`,
    `<title>${name}</title>\n<style>${STYLE}</style>\n<h1>${name}</h1>`,
    ...[missingSection(missing)].filter(hasContent).map((section) => htmlSection(section, 'missing', palette)),
    `<div class="opening"><div class="findings"><h2>What was found</h2>\n${paragraphs(findings)}</div>`,
    `${lead ? htmlFigure(lead) : ''}</div>\n<nav>${links.join('')}</nav>`,
    ...shown.map((section, k) => htmlSection(section, `part-${k + 1}`, palette)),
    '</html>\n',
  ].join('\n');
}

function hasContent(section: Section): boolean {
  return tablesIn(section).length + (section.figures?.length ?? 0) > 0 || section.listing !== undefined;
}

function htmlSection(section: Section, id: string, palette: Palette): string {
  const { heading, remarks = [], figures = [], maxOpenFigures = Infinity, listing } = section;
  const more = figures.slice(maxOpenFigures);
  return [
    `<h2 id="${id}">${escape(heading)}</h2>`,
    figures.length > 0 ? htmlFigures(figures.slice(0, maxOpenFigures)) : '',
    more.length > 0 ? folded(`Show ${counted(more.length, 'more picture')}`, htmlFigures(more)) : '',
    paragraphs(remarks),
    ...tablesIn(section).map((table) => htmlReportTable(table, palette)),
    listing ? folded(listing.summary, `<pre>${escape(listing.text)}</pre>`) : '',
  ].join('\n');
}

function htmlFigures(figures: readonly Figure[]): string {
  return `<div class="figures">${figures.map(htmlFigure).join('\n')}</div>`;
}

function htmlFigure({ svg }: Figure): string {
  const width = Number(/ width="(\d+)"/.exec(svg)?.[1]);
  return `<figure style="--least: ${Math.round(MIN_SCALE * width)}px">${svg}</figure>`;
}

function htmlReportTable({ caption, table }: ReportTable, palette: Palette): string {
  const html = htmlTable(table, palette);
  const isLong = table.rows.length > MAX_OPEN_ROWS || table.header.length > MAX_OPEN_COLUMNS;
  return `${paragraphs([caption])}\n${isLong ? folded(`Show the table (${counted(table.rows.length, 'row')})`, html) : html}`;
}

function htmlTable({ header, wordColumns, rows }: Table, palette: Palette): string {
  const cellsOf = (tag: string, cells: readonly string[]): string[] =>
    cells.map((cell, k) => {
      const stroke = tag === 'td' && ['method', 'rival'].includes(header[k]) ? palette.get(cell) : undefined;
      const dot = stroke ? `<span class="dot" style="background: ${stroke.colour}"></span>` : '';
      const kind = cell.length > MAX_UNBROKEN_LETTERS ? 'word long' : 'word';
      return `<${tag}${k < wordColumns ? ` class="${kind}"` : ''}>${dot}${escape(cell)}</${tag}>`;
    });
  const startsGroup = (k: number): boolean => k > 0 && header[0] === 'group' && rows[k][0] !== rows[k - 1][0];
  return [
    `<div class="table"><table>\n<tr>${cellsOf('th', header).join('')}</tr>`,
    ...rows.map((cells, k) => `<tr${startsGroup(k) ? ' class="first"' : ''}>${cellsOf('td', cells).join('')}</tr>`),
    '</table></div>',
  ].join('\n');
}

function paragraphs(texts: readonly string[]): string {
  return texts.map((text) => `<p>${escape(text)}</p>`).join('\n');
}

function folded(summary: string, html: string): string {
  return `<details><summary>${escape(summary)}</summary>${html}</details>`;
}
