import { appendFileSync, cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hashCode } from '../../scripts/code-hashes.js';
import { METHOD_NAMES } from '../../src/methods/registry.js';
import { SOLVER_NAMES } from '../../src/solvers/registry.js';
import { catalog } from '../../stages/catalog/catalog.js';
import { solverTool } from '../../stages/common/versions.js';
import { folderWith, root } from '../support/environment.js';

const original = await hashCode(root);

/** The stages, solvers and methods whose hashes change when a copy of the project is edited. */
async function changedBy(edit) {
  const copy = folderWith();
  for (const path of ['src', 'stages', 'package.json', 'tsconfig.json', 'dist/kernels.js', 'dist/drivers'])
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

test('every stage, solver and method has a hash', () => {
  expect(Object.keys(original.stages).sort()).toEqual([...catalog.kinds, 'module'].sort());
  expect(Object.keys(original.solvers).sort()).toEqual([...SOLVER_NAMES].sort());
  expect(Object.keys(original.methods).sort()).toEqual([...METHOD_NAMES].sort());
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
    replacing('src/learning/training/losses.ts', /\bcovered\b/g, 'zqzqzq')(copy);
    appendFileSync(
      join(copy, 'src/problem/problem.ts'),
      `export function unused(): string { return '${'q'.repeat(9000)}'; }`,
    );
  });
  expect(changed).toEqual([]);
});

test('no renaming of a local changes a hash', async () => {
  for (const name of ['a', 'e'.repeat(500), 'Z'.repeat(5000)])
    expect(await changedBy(replacing('src/learning/training/losses.ts', /\bcovered\b/g, name)), name).toEqual([]);
});

test('a new kernel changes the stages and methods that call it', async () => {
  expect(await changedBy(replacing('dist/kernels.js', "network = '", "network = 'AAAA"))).toEqual([
    'improve-samples',
    'infer',
    'select-by-brier',
    'train',
    'stepwise-degree',
    'stepwise',
    'recall',
    'hints',
  ]);
});

test('editing a solver changes that solver, and the method and the stage that have it built in', async () => {
  expect(await changedBy(replacing('src/solvers/search/search.ts', "Random('search'", "Random('other'"))).toEqual([
    'improve-samples',
    'search',
    'recall',
  ]);
});

test('editing a driver changes its own solver alone', async () => {
  expect(await changedBy(replacing('dist/drivers/scip.js', 'SCIPrunShell', 'other'))).toEqual(['scip']);
});

test("editing a thread's own file changes what starts it", async () => {
  const edit = replacing('src/solvers/search/search-worker.ts', 'channel === undefined', 'channel !== undefined');
  expect(await changedBy(edit)).toEqual(['improve-samples', 'search', 'recall']);
});

test('editing a method changes that method alone', async () => {
  expect(await changedBy(replacing('src/methods/surco.ts', "Random('surco'", "Random('other'"))).toEqual(['surco']);
});

test("editing a line of a registry changes that line's solver or method alone", async () => {
  const changed = await changedBy((copy) => {
    replacing('src/solvers/registry.ts', "['linear', 'nonlinear']", "['linear']")(copy);
    replacing('src/methods/registry.ts', "import('./rens.js'), triesFormulations: true", "import('./rens.js')")(copy);
  });
  expect(changed).toEqual(['scip', 'rens']);
});

test("an option's default is in the hash of the methods that have it, and its meaning in none", async () => {
  const changed = await changedBy((copy) => {
    replacing('src/methods/registry.ts', 'default: 0.05', 'default: 0.1')(copy);
    replacing('src/methods/registry.ts', 'The share of the binaries to fix', 'Other words')(copy);
  });
  expect(changed).toEqual(['pas']);
});

test("a solver's version holds that of its package", async () => {
  const { version } = JSON.parse(readFileSync(join(root, 'node_modules/highs/package.json'), 'utf8'));
  expect(await solverTool('highs').version()).toContain(`highs@${version}`);
});
