import { execa } from 'execa';
import { marked } from 'marked';
import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { codeHashes } from '../../dist/code-hashes.js';
import { folderWith, root } from '../support/environment.js';

// Follows the recipes of docs/architecture.md in a copy of the project.
const blocks = marked.lexer(readFileSync(join(root, 'docs/architecture.md'), 'utf8'));
const textsIn = (language) => blocks.filter(({ lang }) => lang === language).map(({ text }) => text);

const copy = folderWith({
  'problem.lp':
    'Minimize\n - 3 a - 2 b - 2 c + [ - 4 b * c ] / 2\nSubject To\n 2 a + b + c <= 2\nBinary\n a b c\nEnd\n',
  'problem.pairs': 'a b -2\nb c -4\na c 3\nd d -2\n',
  'p.yaml': `stages:
    files: { uses: import, with: { files: problem.pairs } }
    runs: { uses: baseline, inputs: { instance: files }, with: { method: rounded-start, threshold: 0.4, solver: guess, iterations: 200 } }`,
});
const inCopy = (name) => readFileSync(join(copy, name), 'utf8');
const node = (...args) => execa(process.execPath, args, { cwd: copy });
const mbqp = async (...args) => (await node('dist/mbqp.js', ...args)).stdout;

beforeAll(async () => {
  for (const path of ['src', 'stages', 'scripts', 'drivers', 'package.json', 'package-lock.json', 'tsconfig.json'])
    cpSync(join(root, path), join(copy, path), { recursive: true });
  symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'), 'junction');
  for (const text of textsIn('ts')) writeFileSync(join(copy, /^\/\/ (\S+)/.exec(text)[1]), text);
  for (const text of textsIn('diff')) {
    const [heading, before, ...added] = text.split('\n').map((line) => line.slice(1));
    const file = heading.replace('// ', '');
    expect(inCopy(file)).toContain(before);
    writeFileSync(join(copy, file), inCopy(file).replace(before, [before, ...added].join('\n')));
  }
  await node('--input-type=module', '-e', "(await import('./scripts/bundle.js')).bundle(process.cwd())");
});

test('they pass the type checker', async () => {
  expect((await node('node_modules/typescript/bin/tsc')).stdout).toBe('');
});

test('the command of each finds the optimum', async () => {
  expect(textsIn('sh')).toHaveLength(4);
  for (const command of textsIn('sh')) expect(await mbqp(...command.split(' ').slice(1))).toContain('objective -6 ');
});

test('their names reach the help, the schema, a pipeline and the library', async () => {
  expect(await mbqp('solve', '--help')).toMatch(/pairs[^]*"guess"[^]*"rounded-start"/);
  expect(await mbqp('schema')).toMatch(/"rounded-start"[^]*"guess"/);
  await mbqp('run', 'p.yaml');
  expect(inCopy('artifacts/p/runs/problem/best.sol')).toContain('= -6\n');
  writeFileSync(
    join(copy, 'use.mts'),
    `import { readProblem, solve } from 'mbqp';
    const options = { solver: 'guess', method: 'rounded-start', threshold: 0.4, iterations: 200 } as const;
    console.log((await solve(readProblem('problem.pairs'), options)).objective);`,
  );
  const flags = ['--strict', '--module', 'nodenext', '--target', 'es2022', '--skipLibCheck'];
  await node('node_modules/typescript/bin/tsc', ...flags, 'use.mts');
  expect((await node('use.mjs')).stdout).toBe('-6');
});

test("a method's option is described, checked, and refused where it would be ignored", async () => {
  expect(await mbqp('solve', '--help')).toMatch(/--threshold <number> +the relaxed value[^]*or else\s+0\.5/);
  expect(await mbqp('schema')).toContain('is rounded up; 0.5 if nothing else gives it');
  expect(await mbqp('solve', 'problem.lp', '--method', 'rounded-start', '--threshold', '0.4')).toContain('optimal');
  await expect(mbqp('solve', 'problem.lp', '--threshold', '2')).rejects.toThrow('Expected a number from 0 to 1');
  await expect(mbqp('solve', 'problem.lp', '--threshold', '1')).rejects.toThrow('it is for rounded-start');
  writeFileSync(join(copy, 'q.yaml'), inCopy('p.yaml').replace('rounded-start', 'degree'));
  await expect(mbqp('run', 'q.yaml')).rejects.toThrow('the method "degree" has no threshold');
});

test('a format that has no writer says so', async () => {
  await expect(mbqp('convert', 'problem.lp', 'new.pairs')).rejects.toMatchObject({
    exitCode: 2,
    stderr: 'new.pairs: the pairs format can be read, but not written',
  });
});

test('they rerun only the stages that read problem files or their names, and what calls the search', () => {
  const edited = JSON.parse(/\{[^]*\}/.exec(inCopy('dist/code-hashes.js'))[0]);
  const changed = Object.entries(codeHashes).flatMap(([part, hashes]) =>
    Object.keys(hashes).filter((name) => hashes[name].hash !== edited[part][name].hash),
  );
  expect(changed).toEqual(['evaluate', 'exec', 'external', 'import', 'improve-samples', 'search', 'recall']);
});
