import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { verdictOn } from '../../src/evaluation/metrics/verdict.js';
import { writeProblem } from '../../src/formats/problem-writer.js';
import { folderWith, mbqp, mbqpJson, root } from '../support/environment.js';
import { preloading, TICKING_CLOCK } from '../support/preload.js';
import { familyInstance } from '../support/problems.js';

const SMALL = [
  'files=mine',
  'timeLimit=0.4',
  'collectionTime=0.03',
  'referenceTime=0.2',
  'epochs=2',
  'fixRatios=[0.7]',
];
const RUN = ['run', join(root, 'pipelines/own-instances.yaml'), ...SMALL.flatMap((setting) => ['--set', setting])];

function folderOf(count) {
  const cwd = folderWith({ 'mine/notes.txt': 'not a problem' });
  for (let k = 0; k < count; k++)
    writeProblem(join(cwd, `mine/p${k}.${['lp', 'mps.gz', 'qplib'][k % 3]}`), familyInstance('qmkp', 30 + 5 * k, k));
  return cwd;
}

test('files of different sizes and formats give a model and a verdict; a bad one is named and loses no work', async () => {
  const cwd = folderOf(6);
  writeFileSync(join(cwd, 'mine/p0.lp'), 'min\n x +\n');
  const env = preloading(TICKING_CLOCK);
  const broken = await mbqp(RUN, { cwd, env });
  expect([broken.exitCode, broken.stderr]).toEqual([
    1,
    expect.stringMatching(/instances\/p0 failed: mine\/p0\.lp:3:1: expected a variable/),
  ]);
  writeProblem(join(cwd, 'mine/p0.lp'), familyInstance('qmkp', 25));
  const { stages, artifacts } = await mbqpJson(RUN, { cwd, env });
  expect(stages.relaxations).toMatchObject({ ran: 1, cached: 5 });
  expect(readFileSync(join(artifacts, 'verdict.txt'), 'utf8')).toMatch(
    /^Use \S+.*training \([\d.]+ s on one core\).* pays for itself.*\.\n$/,
  );
  expect(
    (
      await mbqpJson(
        ['solve', 'mine/p1.mps.gz', '--model', join(artifacts, 'models/model.json'), '--iterations', '100'],
        { cwd },
      )
    ).objective,
  ).toBeLessThan(0);
});

test('too few files are reported by name', async () => {
  const { exitCode, stderr } = await mbqp(RUN, { cwd: folderOf(2) });
  expect([exitCode, stderr]).toEqual([
    2,
    expect.stringMatching(/too few problem files in mine: found 2 \(p0\.lp, p1\.mps\.gz\).* at least 4/),
  ]);
});

describe('the verdict', () => {
  const verdict = (learnedTrace, learnedIntegral) => {
    const attempt = (method, trace, isLearned) => ({
      ...{ group: 'g', instanceName: 'i', settings: {} },
      run: {
        method,
        instance: 'i',
        timeLimit: 10,
        isLearned,
        trace: trace.map(([time, objective]) => ({ time, objective })),
      },
    });
    const row = (method, primal_integral) => ({ group: 'g', method, primal_integral, feasible_rate: 1, instances: 1 });
    return verdictOn(
      [
        attempt('model', learnedTrace, true),
        attempt('solver', [
          [1, -5],
          [8, -9],
        ]),
      ],
      [row('model', learnedIntegral), row('solver', 4)],
      600,
    );
  };

  test('divides the cost of training by the time that a solve saves', () =>
    expect(
      verdict(
        [
          [1, -8],
          [2, -9],
          [3, -10],
        ],
        1,
      ),
    ).toMatch(
      /^Use model: .* saves 6\.0 s a solve, so training \(10 min on one core\) pays for itself after 100 solves\.$/,
    ));
  test('says never when the plain method wins', () =>
    expect(verdict([[9, -9]], 9)).toMatch(/^Use solver, .* never pays for itself\.$/));
  test('says never when the model leads early and is overtaken', () =>
    expect(verdict([[0.1, -8]], 1)).toMatch(/^Use model: .* never pays for itself in time\.$/));
});
