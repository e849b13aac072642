import { csvParse } from 'd3-dsv';
import { parseHTML } from 'linkedom';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compare } from '../../../src/evaluation/metrics/comparison.js';
import { reportOn } from '../../../src/evaluation/report/report.js';
import { openPage } from '../../support/browser.js';
import { folderWith } from '../../support/environment.js';

const task = { labels: {}, options: {}, tools: {}, coreSeconds: 1 };
const provenance = { stages: [{ kind: 'baseline', code: '0', inputs: {}, tasks: [task] }], attachmentOf: () => {} };

/** A run that ends at once with this gap to the value -100. `strategies` has [seconds, improvements] by name. */
function attempt(instance, { without, gap = 0, method = 'search', strategies }) {
  const run = {
    ...{ method, instance, sense: 'min', timeLimit: 2, status: 'feasible' },
    trace: [{ time: 0, objective: -100 * (1 - gap) }],
    strategies:
      strategies &&
      Object.entries(strategies).map(([name, [seconds, improvements]]) => ({ name, seconds, improvements })),
  };
  return {
    group: 'g',
    instanceName: instance,
    settings: without ? { 'parameters.strategies': `-${without}` } : {},
    run,
  };
}

function filesOf(attempts, against) {
  const evaluation = { ...compare(attempts, { runs: [], published: new Map() }), collection: [] };
  return reportOn(evaluation, provenance, { title: 'Ablation', against }, []).files;
}

const textsIn = (markup, selector) =>
  [...parseHTML(markup).document.querySelectorAll(selector)].map((each) => each.textContent);

test("a strategy's shares count each run once, and a method without strategies has none", () => {
  const files = filesOf([
    attempt('a', { strategies: { tabu: [3, 1000], diving: [1, 0] } }),
    attempt('b', { strategies: { tabu: [5, 1], annealing: [15, 3] } }),
    attempt('c', { strategies: { tabu: [1, 0] } }),
    ...['a', 'b', 'c'].map((instance) => attempt(instance, { method: 'solver' })),
  ]);
  const rows = csvParse(files.get('tables/strategies.csv'));
  const columns = ['time_share', 'improvement_share', 'seconds', 'improvements', 'runs'];
  expect(rows.map((row) => [row.method, row.strategy, ...columns.map((column) => Number(row[column]))])).toEqual([
    ['search', 'tabu', 2 / 3, 0.625, 9, 1001, 3],
    ['search', 'annealing', 0.25, 0.375, 15, 3, 1],
    ['search', 'diving', 1 / 12, 0, 1, 0, 1],
  ]);
  const values = textsIn(files.get('plots/strategies-1-g-search.svg'), '[aria-label=text] text');
  expect(values).toEqual(['66.7%', '25%', '8.3%', '62.5%', '37.5%', '0%']);
});

test('without runs of the search, the report says nothing of strategies', () => {
  const files = filesOf([attempt('a', { method: 'solver' })]);
  expect([...files].flat().filter((text) => /strateg/i.test(text))).toEqual([]);
});

test('an ablation shows what each setting costs against the unchanged method, even if a setting is better', () => {
  const gaps = { '': [0.00002, 0.00002, 0.00002], tabu: [0.00003, 0.00004, 0.00005], diving: [0, 0, 0] };
  const attempts = Object.entries(gaps).flatMap(([without, own]) =>
    own.map((gap, k) => attempt(`i${k}`, { without, gap })),
  );
  const files = filesOf(attempts, 'search');
  const plot = (metric) =>
    textsIn(files.get(`plots/added-${metric}-1-g.svg`), '[aria-label^=y-axis] text, [aria-label=text] text');
  expect(plot('gap')).toEqual(['strategies=-tabu', 'strategies=-diving', '0.002', '-0.002']);
  expect(plot('integral')).toEqual(['strategies=-tabu', 'strategies=-diving', '0.00004', '-0.00004']);
  // The differences are 1, 2 and 3 times 1e-5, and t is 4.3027 with two degrees of freedom.
  expect(textsIn(files.get('report.html'), 'td')).toContain('-0.000020 [-0.000045, 0.000005]');
  expect(textsIn(files.get('report.html'), '.opening p')[1]).toMatch(/^search ends at a mean gap of 0.002%/);
});

test('with many strategies and settings, no labels overlap or stick out, and the page fits a phone', async (context) => {
  const names = ['</text><script>&\u0001\n', ...Array.from({ length: 19 }, (_, k) => `neighbourhood-${k}`)];
  const strategies = Object.fromEntries(names.map((name, k) => [name, [k + 1, k === 3 ? 100 : 0]]));
  const files = filesOf(
    ['', ...names.slice(0, 7)].map((without, k) => attempt('a', { without, strategies, gap: k / 100 })),
    'search',
  );
  const pictures = ['plots/strategies-1-g-search.svg', 'plots/added-gap-1-g.svg'];
  const folder = folderWith(Object.fromEntries(['report.html', ...pictures].map((name) => [name, files.get(name)])));
  const { page, open, incidents } = await openPage(context);
  for (const name of pictures) {
    await open(join(folder, name));
    const boxes = await page
      .locator('text')
      .evaluateAll((texts) => texts.map((text) => text.getBoundingClientRect().toJSON()));
    const { width } = await page.locator('svg').boundingBox();
    // A text's box is taller than its letters.
    const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top + 3 < b.bottom && b.top + 3 < a.bottom;
    expect(boxes.length).toBeGreaterThan(14);
    expect(boxes.filter((a) => a.left < 0 || a.right > width || boxes.some((b) => a !== b && overlap(a, b)))).toEqual(
      [],
    );
  }
  await page.setViewportSize({ width: 400, height: 800 });
  await open(join(folder, 'report.html'));
  await page.getByText('Show 4 more pictures').click();
  expect(await page.locator('svg:visible', { hasText: 'share of the time' }).count()).toBe(8);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(400);
  expect([await page.locator('script').count(), incidents]).toEqual([0, []]);
});
