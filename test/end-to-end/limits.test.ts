import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { folderWith, mbqp } from '../support/environment.js';

const LP = 'min\n obj: x + [ 2 x * y ] / 2\nst\n c: x + y >= 1\nend\n';
const MPS = 'NAME\nROWS\n N obj\nCOLUMNS\n x obj 1\nENDATA\n';
const range = (length) => `[${Array.from({ length }, (_, k) => k + 1)}]`;
const doubling = Array.from({ length: 40 }, (_, k) => `  a${k + 1}: &a${k + 1} [*a${k}, *a${k}]`).join('\n');
const GENERATE = 'uses: generate, with: { family: cbqp, test: 1 }';
const zeros = gzipSync(Buffer.alloc(50e6, ' '));

test.each([
  ['empty.mps', '', /empty/],
  ['cut.lp', LP.slice(0, 20), /cut off/],
  ['cut.mps', MPS.slice(0, -7), /cut off/],
  ['cut.qplib', 'a\nQBN\nminimize\n3\n2\n1 2 1\n', /cut off/],
  ['cut.lp.gz', gzipSync(LP).subarray(0, 30), /cannot be unzipped/],
  ['nan.lp', LP.replace('2 x', 'NaN x'), /:2:\d+: expected a finite number/],
  ['comma.lp', LP.replace('x +', '1,5 +'), /:2:\d+: .* a number with a point/],
  ['sum.lp', LP.replace('2 x', '1e308 x * y + 1e308 x'), /the coefficient of x \* y is too large/],
  ['infinite.lp', LP.replace('>= 1', '>= inf'), /the sides of the row c/],
  ['header.qplib', 'a\nQBN\nminimize\n1000000000000\n', /:4: .* limit/],
  ['terms.qplib', 'a\nQBN\nminimize\n2\n1000000000000\n', /cut off/],
  ['bomb.lp.gz', Buffer.concat(Array(200).fill(zeros)), /expands past the limit/],
  ['binary.mps', Buffer.from([1, 2, 3, 0, 5]), /not a text file/],
  ['bomb.yaml', `params:\n  a0: &a0 [x]\n${doubling}\nstages: { a: { ${GENERATE} } }`, /aliases expand past the limit/],
  ['deep.yaml', `stages: ${'['.repeat(100_000)}`, /nesting is deeper/],
  [
    'matrix.yaml',
    `stages: { a: { ${GENERATE}, matrix: { seed: ${range(1000)}, variables: ${range(1000)}, knapsacks: ${range(1000)} } } }`,
    /more than 1000000 points/,
  ],
  [
    'items.yaml',
    `stages: { a: { uses: generate, with: { family: cbqp, test: 100000 }, matrix: { seed: ${range(10_000)} } } }`,
    /more than 1000000 tasks/,
  ],
])('%s is refused in one line, within a small heap', async (name, content, message) => {
  const options = { cwd: folderWith({ [name]: content }), env: { NODE_OPTIONS: '--max-old-space-size=300' } };
  const { exitCode, stderr } = await mbqp([name.endsWith('.yaml') ? 'run' : 'solve', name], options);
  expect([exitCode, stderr.startsWith(name), stderr.includes('\n')], stderr).toEqual([2, true, false]);
  expect(stderr).toMatch(message);
});
