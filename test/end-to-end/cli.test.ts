import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folderWith, mbqp, mbqpJson, needShell } from '../support/environment.js';

const cwd = folderWith({
  'pair.lp': 'max\n 2 a + b + c + [ 6 b * c ] / 2\nst\n two: a + b + c <= 2\nbin\n a b c\nend',
  'none.lp': 'min\n a\nst\n a + b >= 3\nbin\n a b\nend',
  'cut.lp': 'min\n a +',
  'crowded.sol': 'a 1\nb 1\nc 1\n',
  'boastful.sol': '# Objective value = 9\na 1\n',
});

describe('solve', () => {
  test("answers in the file's own sense and names, and check accepts what it writes", async () => {
    expect(await mbqpJson(['solve', 'pair.lp', '--out', 'new/pair.sol'], { cwd })).toEqual({
      status: 'optimal',
      sense: 'max',
      strategies: expect.any(Array),
      objective: 5,
      bound: 5,
      gap: 0,
      seconds: expect.any(Number),
      solution: { a: 0, b: 1, c: 1 },
      trace: expect.arrayContaining([{ time: expect.any(Number), objective: 5 }]),
    });
    expect(await mbqp(['check', 'pair.lp', 'new/pair.sol'], { cwd })).toMatchObject({
      exitCode: 0,
      stdout: 'feasible, objective 5 (max)',
    });
  });

  test('exits with 1 when nothing is feasible', async () => {
    const { exitCode, stdout } = await mbqp(['solve', 'none.lp', '--json'], { cwd });
    expect([exitCode, JSON.parse(stdout)]).toEqual([
      1,
      {
        status: 'infeasible',
        sense: 'min',
        objective: null,
        seconds: expect.any(Number),
        solution: {},
        trace: [],
        strategies: [],
      },
    ]);
  });
});

test.each([
  ['crowded.sol', /infeasible.*\n {2}row two is 3, above 2/],
  ['boastful.sol', /objective 2 .*\n {2}the file states the objective 9/],
])('check fails %s', async (file, message) => {
  expect(await mbqp(['check', 'pair.lp', file], { cwd })).toMatchObject({
    exitCode: 1,
    stdout: expect.stringMatching(message),
  });
});

test.each([
  ['solve missing.lp', /^missing\.lp: no such file/],
  ['solve cut.lp', /^cut\.lp:2:5: expected a variable, found the end of the file; it may have been cut off$/],
  ['solve crowded.sol', /say which with --format/],
  ['solve pair.lp --time-limit soon', /Expected a number above 0/],
  ['solve pair.lp --solver cplex', /Allowed choices/],
  ['solve pair.lp --method wce', /Allowed choices/],
  ['solve pair.lp --strategy dive', /needs a model/],
  ['solve pair.lp --method stepwise-degree --lookahead 2', /Expected a number from 0 to 1/],
  ['solve pair.lp --lookahead 0.5', /the method "solver" has no lookahead/],
  ['solve pair.lp --model pair.lp', /^pair\.lp: is not an mbqp model file/],
  ['solve pair.lp --out pair.lp/x.sol', /is not a folder/],
  ['run missing.yaml', /^missing\.yaml: no such file/],
  ['unknown', /unknown command/],
])('%s is bad input', async (line, message) => {
  expect(await mbqp(line.split(' '), { cwd })).toMatchObject({
    exitCode: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});

describe('run', () => {
  test('names the file that fails, finishes the rest, and exits with 1', async () => {
    const spec = `stages:
  files: { uses: import, with: { files: "${cwd}/{pair,cut}.lp" } }
  runs: { uses: baseline, inputs: { instance: files }, with: { method: search } }`;
    const folder = folderWith({ 'p.yaml': spec });
    const { exitCode, stdout, stderr } = await mbqp(['run', 'p.yaml', '--json', '--artifacts-dir', 'here'], {
      cwd: folder,
    });
    expect([exitCode, JSON.parse(stdout).stages]).toMatchObject([
      1,
      { files: { ran: 1, failed: 1 }, runs: { ran: 1, skipped: 1 } },
    ]);
    expect(stderr).toMatch(/files\/cut failed: .*cut\.lp:2:5: /);
    expect(readFileSync(join(folder, 'here/runs/pair/best.sol'), 'utf8')).toBe(
      '# Objective value = 5\na 0\nb 1\nc 1\n',
    );
  });

  test('stops on Ctrl-C and keeps what had finished', async () => {
    needShell();
    const spec = `stages:
  data: { uses: generate, with: { family: cbqp, variables: 50, test: 2 } }
  runs: { uses: baseline, inputs: { instance: data }, with: { method: search, timeLimit: 3600 } }`;
    const folder = folderWith({ 'p.yaml': spec });
    const child = mbqp(['run', 'p.yaml'], { cwd: folder });
    child.stderr.on('data', (chunk) => String(chunk).includes('data: 2 ran') && child.kill('SIGINT'));
    expect((await child).exitCode).toBe(130);
    const { stages } = await mbqpJson(['run', 'p.yaml', '--dry-run'], { cwd: folder });
    expect([stages.data.cached, stages.runs.cached]).toEqual([2, 0]);
  });
});
