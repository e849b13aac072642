import { csvParse } from 'd3-dsv';
import { execa } from 'execa';
import fc from 'fast-check';
import { parseHTML } from 'linkedom';
import { marked } from 'marked';
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { formatLatex, formatMarkdown } from '../../src/evaluation/report/typesetting.js';
import { openPage } from '../support/browser.js';
import { folderWith, need } from '../support/environment.js';
import { project } from '../support/projects.js';

const NAME = '=<img src=x onerror=alert(1)></svg></pre>&amp;|*a*\\input{x}$%_';
const [validation, test_] = ['validation', 'test'].map((split) => ({ from: 'instances', split }));
const solving = { iterations: 300, timeLimit: 5 };
const stages = {
  instances: {
    uses: 'generate',
    with: { family: 'wflop', variables: 60, train: 3, validation: 2, test: 3, group: NAME },
  },
  relaxations: { uses: 'relax', inputs: { instance: 'instances' }, with: { iterations: 5 } },
  samples: {
    uses: 'randomized-relax-search',
    inputs: { instance: { from: 'instances', split: ['train', 'validation'] }, relaxation: 'relaxations' },
    with: { ...solving, subproblems: 2, fixRatio: 0.1 },
  },
  candidates: {
    uses: 'train',
    inputs: { samples: { from: 'samples', split: 'train' }, validation: { from: 'samples', split: 'validation' } },
    with: { width: 8, heads: 1, epochs: 3, learningRate: 0.01 },
    matrix: { lambda: [1, 5] },
  },
  selected: {
    uses: 'select-by-brier',
    inputs: { candidates: 'candidates', validation: { from: 'samples', split: 'validation' } },
  },
  trials: {
    uses: 'infer',
    inputs: { instance: validation, model: 'selected' },
    with: solving,
    matrix: { fixRatio: [0.1, 0.3] },
  },
  ratio: { uses: 'select-fix-ratio', inputs: { trials: 'trials' } },
  learned: { uses: 'infer', inputs: { instance: test_, model: 'selected', fixRatio: 'ratio' }, with: solving },
  plain: { uses: 'baseline', inputs: { instance: test_ }, with: { ...solving, method: 'search', name: NAME } },
  results: { uses: 'evaluate', inputs: { runs: ['learned', 'plain'], instances: test_ } },
  report: { uses: 'report', inputs: { results: 'results' }, with: { title: NAME, against: '${against}' } },
};
const spec = { name: 'p', params: { against: null }, stages };
const { text, path, start, ran, cache, cached } = project(spec);
const rows = (name) => csvParse(text(`out/${name}`));
const sum = (values) => values.reduce((total, value) => total + Number(value), 0);

beforeAll(() => ran());

test('the page stands alone in Chromium, with every section, and shows names as text', async (context) => {
  const { page, open, incidents } = await openPage(context);
  const alone = join(folderWith(), 'report.html');
  copyFileSync(path('out/report.html'), alone);
  await open(alone);
  expect(await page.locator('h2').allTextContents()).toEqual([
    ...['What was found', 'Gap over time', 'Results', 'Paired comparisons', 'Strategies of the search', 'Layouts'],
    ...['Metrics of train', 'Training data', 'Training', 'Choices on validation', 'Cost', 'Provenance'],
  ]);
  expect([await page.title(), await page.textContent('h1'), await page.textContent('td')]).toEqual([NAME, NAME, NAME]);
  expect(await page.locator('img, script').count()).toBe(0);
  const curves = page.locator('svg').nth(1).locator('[aria-label=line] path');
  expect(await curves.evaluateAll((paths) => paths.map((each) => each.getBBox().width > 400))).toEqual([true, true]);
  await page.getByText('The pipeline spec').click();
  expect(await page.innerText('pre')).toContain('learningRate: 0.01');
  await page.setViewportSize({ width: 400, height: 800 });
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(400);
  expect(incidents).toEqual([]);
});

test('the page opens with three sentences and a picture, and a method keeps its colour', async (context) => {
  const { page, open } = await openPage(context);
  await open(path('out/report.html'));
  expect([await page.locator('.opening p').count(), await page.locator('.opening svg').count()]).toEqual([3, 1]);
  const colours = (selector, property) =>
    page
      .locator(selector)
      .evaluateAll((all, name) => [...new Set(all.map((each) => getComputedStyle(each)[name]))].sort(), property);
  const dots = await colours('.opening circle', 'fill');
  expect(dots).toHaveLength(2);
  expect(await colours('#part-1 + .figures [aria-label=line] path', 'stroke')).toEqual(dots);
  expect(await colours('td .dot', 'backgroundColor')).toEqual(dots);
  const top = async (selector) => (await page.locator(selector).first().boundingBox()).y;
  expect(await top('[aria-label=line]')).toBeLessThan(await top('table'));
});

test('each plot is an SVG file whose text lies within it', async (context) => {
  const { page, open, incidents } = await openPage(context);
  const files = readdirSync(path('out/plots'));
  expect(files.map((name) => name.split('-')[0]).sort()).toEqual([
    'brier',
    'final',
    'gap',
    'loss',
    'metrics',
    'metrics',
    'strategies',
    'strategies',
  ]);
  for (const name of files) {
    await open(path(`out/plots/${name}`));
    const overflow = await page
      .locator('text')
      .evaluateAll((texts) =>
        texts.map((each) => each.getBoundingClientRect().right - each.ownerSVGElement.getBoundingClientRect().right),
      );
    expect(await page.locator('parsererror').count()).toBe(0);
    // The smallest plots, as of one strategy or of a metric at two settings, have only a title, a key and a few labels.
    const fewest = /^(metrics|final|strategies)/.test(name) ? 8 : 11;
    expect([overflow.length >= fewest, Math.max(...overflow) <= 0], name).toEqual([true, true]);
    if (name.startsWith('gap')) expect(await page.locator('text').allTextContents()).toContain(NAME);
  }
  expect(incidents).toEqual([]);
});

test('the figures agree with the files of the stages', () => {
  const integrals = (method) =>
    rows('runs.csv')
      .filter((run) => run.method === method)
      .map((run) => Number(run.primal_integral));
  const differences = integrals('cl+wce').map((value, k) => value - integrals(`'${NAME}`)[k]);
  const [paired] = rows('tables/paired.csv');
  const mean = sum(differences) / 3;
  const margin = 4.30265 * Math.sqrt(sum(differences.map((each) => (each - mean) ** 2)) / 6);
  expect(paired).toMatchObject({ group: `'${NAME}`, method: 'cl+wce' });
  expect(Number(paired.integral_difference_high)).toBeCloseTo(mean + margin, 4);
  expect(rows('tables/results.csv').map((row) => row.method)).toEqual(rows('summary.csv').map((row) => row.method));
  const chosen = (name) => rows(`tables/${name}.csv`).find((row) => row.chosen === 'true').candidate;
  expect(chosen('models')).toBe(`lambda=${rows('selected/tasks.csv')[0].lambda}`);
  expect(chosen('fix-ratios')).toBe(`p=${rows('ratio/tasks.csv')[0].fixRatio}`);
  const seconds = (stage) =>
    sum(
      rows(`${stage}/tasks.csv`)
        .filter(({ split }) => stage !== 'relaxations' || split !== 'test')
        .map((row) => row.taskSeconds),
    );
  const cost = (phase) => Number(rows('tables/cost.csv').find((row) => row.phase === phase).core_seconds);
  expect(cost('training')).toBeCloseTo(seconds('candidates'), 2);
  expect(cost('collection')).toBeCloseTo(seconds('samples') + seconds('relaxations'), 1);
  expect(5 * rows('tables/collection.csv')[0].seconds).toBeCloseTo(cost('collection'), 6);
  expect(text('out/tables/machines.csv')).toContain(`Node ${process.versions.node}`);
});

test('LaTeX sets every table, and runs nothing in a name', async (context) => {
  const { failed } = await execa('latex', ['--version'], { reject: false });
  need(context, !failed, 'latex on PATH');
  const names = readdirSync(path('out/tables')).filter((name) => name.endsWith('.tex'));
  const ascii = Array.from({ length: 95 }, (_, k) => String.fromCharCode(32 + k));
  const odd = formatLatex({
    header: ['†±'],
    wordColumns: 1,
    rows: [...ascii, '[x]', '^^5cinput x', 'a\n\nb'].map((cell) => [cell]),
  });
  const body = [...names.map((name) => text(`out/tables/${name}`)), odd].join('\n\n');
  const cwd = folderWith({ 'a.tex': `\\documentclass{article}\\begin{document}\n${body}\\end{document}` });
  await execa('latex', ['-halt-on-error', '-interaction=nonstopmode', 'a.tex'], { cwd });
  expect(names.length).toBeGreaterThan(6);
  expect(readFileSync(join(cwd, 'a.log'), 'latin1')).toContain('Output written on a.dvi');
});

test('any text comes out of a Markdown table as it went in', () => {
  const pieces = fc.constantFrom(...'\\`*_[]()<>&|~$#@:!.a ', 'www.', 'http://a.bc', 'a@b.cd', '&amp;', '<b>');
  fc.assert(
    fc.property(fc.array(pieces, { maxLength: 12 }), (parts) => {
      const name = parts.join('').trim();
      const html = marked.parse(formatMarkdown({ header: ['a', 'b'], wordColumns: 1, rows: [[name, '1']] }));
      const cells = [...parseHTML(html).document.querySelectorAll('td')];
      expect(cells.map((cell) => [cell.textContent, cell.children.length])).toEqual([
        [name, 0],
        ['1', 0],
      ]);
    }),
    { numRuns: 400 },
  );
});

test('an unknown method to compare against is refused', async () => {
  const { stderr, exitCode } = await start('run', '--set', 'against=cl+wse');
  expect([exitCode, stderr]).toEqual([
    1,
    expect.stringContaining('no method is called "cl+wse". Did you mean "cl+wce"?'),
  ]);
});

test('it reruns when a cost that it shows changes, and not for a stage id', async () => {
  const total = async (...flags) => sum(Object.values(await ran(...flags)));
  writeFileSync(
    path('p.yaml'),
    stringify(spec)
      .replaceAll('trials: trials', 'trials: attempts')
      .replace(/^ {2}trials:/m, '  attempts:'),
  );
  expect(await total()).toBe(0);
  expect(await ran('--force', 'candidates')).toMatchObject({ candidates: 2, selected: 0, results: 0, report: 1 });
  expect((await start('run', '--dry-run')).stdout).not.toContain('would run:');
});

test('what tasks attached for the report is kept by gc, and computed again when it is damaged', async () => {
  const plot = () => text(`out/plots/${readdirSync(path('out/plots')).find((name) => name.startsWith('loss'))}`);
  const before = plot();
  await cache('gc');
  expect(await ran('--force', 'report')).toMatchObject({ candidates: 0, selected: 0, results: 0, report: 1 });
  const curves = cached('objects').filter((file) => readFileSync(file, 'utf8').includes('"mbqp-training-curve"'));
  expect(curves).toHaveLength(2);
  writeFileSync(curves[0], 'damaged');
  expect(await ran()).toMatchObject({ candidates: 1, selected: 0, report: 1 });
  expect(plot()).toBe(before);
});

test('samples and models alone give the tables of the tasks behind them', async () => {
  const headingsWith = async (inputs) => {
    writeFileSync(path('p.yaml'), stringify({ ...spec, stages: { ...stages, report: { uses: 'report', inputs } } }));
    await ran();
    return [...text('out/report.html').matchAll(/<h2 id[^>]*>(.*)<\/h2>/g)].map(([, heading]) => heading);
  };
  expect(await headingsWith({ samples: 'samples' })).toEqual(['Training data', 'Cost', 'Provenance']);
  expect(await headingsWith({ models: 'candidates' })).toEqual([
    'Metrics of train',
    'Training data',
    'Training',
    'Cost',
    'Provenance',
  ]);
});
