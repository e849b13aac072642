import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { project } from '../support/projects.js';

test('a pattern of outputs takes names with line breaks, and whole folders', async () => {
  const command = 'mkdir -p "a\nb" d/empty d/full; touch "a\nb/x.txt" "d/\ny" d/full/.hidden; ln -s gone d/broken';
  const own = project({ stages: { it: { uses: 'exec', with: { command, outputs: ['**/*.txt', 'd/*'] } } } });
  await own.ran();
  expect(readdirSync(own.path('out/it'), { recursive: true }).sort()).toEqual(
    ['a\nb', 'a\nb/x.txt', 'd', 'd/\ny', 'd/empty', 'd/full', 'd/full/.hidden', 'tasks.csv'].sort(),
  );
});

test("the exported instance of a user's family has no variable named like a keyword", async () => {
  const lp = 'Maximize\n obj: 2 gen + b\nSubject To\n c: gen + b <= 1\nBinary\n b gen\nEnd\n';
  const own = project(
    { stages: { it: { uses: 'generate', with: { family: './f.js', test: 1, export: true } } } },
    { 'f.js': `export default () => ${JSON.stringify(lp)};` },
  );
  await own.ran();
  const file = readdirSync(own.path('out'), { recursive: true }).find((name) => name.endsWith('instance.lp'));
  expect(own.text(`out/${file}`).match(/\w*gen\b/g)).toEqual(['_gen', '_gen', '_gen']);
});
