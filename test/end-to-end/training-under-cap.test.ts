import { execa } from 'execa';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { executable, folderWith } from '../support/environment.js';

const PIPELINE = `params: { threads: 1 }
stages:
  data: { uses: generate, with: { family: cbqp, variables: 20, train: 8 } }
  samples: { uses: solver-pool, inputs: { instance: data }, with: { iterations: 100 } }
  model:
    uses: train
    inputs: { samples: samples }
    with: { loss: wce, width: 8, epochs: 1, batchSize: 8, threads: '\${threads}' }`;

test('training on more threads than fit under a cap on virtual memory gives the same weights', async (context) => {
  if (process.platform !== 'linux') context.skip('only Linux enforces a cap on virtual memory');
  const cwd = folderWith({ 'p.yaml': PIPELINE });
  const weightsOf = async (cap, threads) => {
    const line = `run p.yaml --force model --jobs ${threads} --set threads=${threads}`;
    await execa('sh', ['-c', `ulimit -v ${cap}; exec "$@" ${line}`, 'sh', process.execPath, executable], { cwd });
    return JSON.parse(readFileSync(join(cwd, 'artifacts/p/model/model.json'), 'utf8')).weights;
  };
  expect(await weightsOf(4e6, 8)).toEqual(await weightsOf('unlimited', 1));
});
