import { appendFileSync, cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hashCode } from '../../scripts/code-hashes.js';
import { SOLVER_NAMES } from '../../src/solvers/names.js';
import { catalog } from '../../stages/catalog/catalog.js';
import { folderWith, root } from '../support/environment.js';

const original = await hashCode(root);

/** The stages and solvers whose hashes change when a copy of the project is edited. */
async function changedBy(edit) {
  const copy = folderWith();
  for (const path of ['src', 'stages', 'package.json', 'tsconfig.json', 'dist/kernels.js', 'dist/drivers.js'])
    cpSync(join(root, path), join(copy, path), { recursive: true });
  edit(copy);
  const edited = await hashCode(copy);
  return Object.entries(original).flatMap(([part, hashes]) =>
    Object.keys(hashes).filter((name) => hashes[name].hash !== edited[part][name].hash),
  );
}

const replacing = (file, from, to) => (copy) => {
  const text = readFileSync(join(copy, file), 'utf8');
  expect(text).toMatch(from);
  writeFileSync(join(copy, file), text.replace(from, to));
};

test('every stage and solver has a hash', () => {
  expect(Object.keys(original.stages).sort()).toEqual([...catalog.kinds].sort());
  expect(Object.keys(original.solvers).sort()).toEqual([...SOLVER_NAMES].sort());
});

test('editing a loss changes training alone', async () => {
  expect(
    await changedBy(
      replacing('src/learning/training/losses.ts', 'tf.mul(contrastive, lambda)', 'tf.mul(contrastive, 2 * lambda)'),
    ),
  ).toEqual(['train']);
});

test('a comment, a local name or unused code changes nothing', async () => {
  const changed = await changedBy((copy) => {
    replacing('src/learning/training/losses.ts', /\/\/ Eq\. 6/, '// zzz qqq\n\n/* more */')(copy);
    replacing('src/learning/training/losses.ts', /onShared/g, 'zqzqzq')(copy);
    appendFileSync(
      join(copy, 'src/problem/problem.ts'),
      `export function unused(): string { return '${'q'.repeat(9000)}'; }`,
    );
  });
  expect(changed).toEqual([]);
});

test('a new kernel changes the stages that run the network', async () => {
  expect(await changedBy(replacing('dist/kernels.js', "network = '", "network = 'AAAA"))).toEqual([
    'infer',
    'select-by-brier',
    'train',
  ]);
});

test('editing a solver changes that solver alone', async () => {
  expect(await changedBy(replacing('src/solvers/search/search.ts', "Random('search'", "Random('other'"))).toEqual([
    'search',
  ]);
});

test('editing a driver changes the external solvers', async () => {
  expect(await changedBy(replacing('dist/drivers.js', 'SCIPrunShell', 'other'))).toContain('scip');
});

test("a solver's version holds that of its package", async () => {
  const { version } = JSON.parse(readFileSync(join(root, 'node_modules/highs/package.json'), 'utf8'));
  expect(await catalog.versionOf('highs')).toContain(`highs@${version}`);
});
