import { join } from 'node:path';
import { expect, test } from 'vitest';
import { layoutFigures } from '../../../src/evaluation/report/wind/figures.js';
import { readClimate, recordFileOf } from '../../../src/wind/formats/regions.js';
import { openPage } from '../../support/browser.js';
import { folderWith } from '../../support/environment.js';

test('the note on a layout found past the limit covers nothing else, and is not cut off', async (context) => {
  const sites = Array.from({ length: 25 }, (_, k) => ({ x: k % 5, y: Math.floor(k / 5) }));
  const farm = { sites, climate: readClimate(recordFileOf('hawaii/oahu-north')) };
  const methods = ['a', 'b', 'c', 'd', 'on time'];
  const rivals = methods.map((method) => {
    const trace = [{ time: method === 'on time' ? 59 : 60.1, objective: 123456 }];
    const run = { method, timeLimit: 60, trace, best: new Float64Array(25).fill(1) };
    return { group: 'g', instanceName: 'i', settings: {}, run };
  });
  const runs = methods.map((method) => ({ group: 'g', instance: 'i', method, objective: 123456, primal_gap: 0.5 }));
  const [{ svg }] = layoutFigures({ farm }, rivals, { runs, sweep: [] }, 1);

  const { page, open } = await openPage(context);
  await open(join(folderWith({ 'layouts.svg': svg }), 'layouts.svg'));
  const boxes = await page
    .locator('text, circle')
    .evaluateAll((shapes) =>
      shapes.map((shape) => ({ text: shape.textContent, ...shape.getBoundingClientRect().toJSON() })),
    );
  const frame = await page.locator('svg').boundingBox();
  const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const notes = boxes.filter(({ text }) => text.includes('drawn'));
  expect(notes).toHaveLength(4);
  for (const note of notes) {
    expect(boxes.filter((box) => overlap(box, note))).toEqual([note]);
    expect(note.right).toBeLessThanOrEqual(frame.width);
  }
});
