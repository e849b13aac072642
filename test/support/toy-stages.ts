import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { storedFormat } from '../../src/base/files/stored-format.js';
import { file, integer, optional } from '../../src/base/options.js';
import { performJob } from '../../src/runner/execute/perform.js';
import { dryRunPipeline, runPipeline } from '../../src/runner/run.js';
import { defineStage, many, maybe, one } from '../../src/runner/stage.js';

const value = storedFormat('value', 1);

/** Stages of plain arithmetic, as the runner knows nothing of MBQPs. `before` lets a test hold or fail a task. */
export function toyCatalog({ before = () => {}, code = {}, version = '1' } = {}) {
  const stages = [
    defineStage({
      kind: 'numbers',
      options: { count: integer({ minimum: 1 }) },
      inputs: {},
      output: value,
      items: ({ count }) =>
        Array.from({ length: count }, (_, n) => ({
          name: `n${n}`,
          labels: { parity: n % 2 ? 'odd' : 'even' },
          options: { n },
        })),
      run: async (_, { n }) => (await before(`number ${n}`), { n }),
    }),
    defineStage({
      kind: 'scale',
      options: { factor: integer({ default: 1 }), modulo: integer({ default: 1000 }), offset: optional(file()) },
      inputs: { number: one(value), plus: maybe(one(value)) },
      output: value,
      tools: () => [{ name: 'abacus', version: async () => version }],
      async run({ number, plus }, { factor, modulo, offset }, context) {
        await before(`scale ${number.n} by ${factor}`);
        const n = (number.n * factor + (plus?.n ?? 0) + Number(offset ? readFileSync(offset.$file) : 0)) % modulo;
        context.publish('value.txt', String(n));
        return { n };
      },
    }),
    defineStage({
      kind: 'sum',
      options: {},
      inputs: { numbers: many(value) },
      output: value,
      run({ numbers }, _, context) {
        const n = numbers.reduce((total, { load }) => total + load().n, 0);
        context.note(String(n));
        return { n };
      },
    }),
  ];
  return {
    kinds: stages.map(({ kind }) => kind),
    load: async (kind) => stages.find((stage) => stage.kind === kind),
    codeOf: (kind) => code[kind] ?? 'first',
  };
}

function requestIn(folder, { catalog = toyCatalog(), ...more }) {
  return {
    file: join(folder, 'toy.yaml'),
    catalog,
    cacheFolder: join(folder, 'cache'),
    artifactsFolder: join(folder, 'out'),
    ...more,
  };
}

export async function runToy(folder, options = {}) {
  const request = requestIn(folder, options);
  const executor = {
    execute: (job, { onProgress }) => performJob(request.catalog, job, onProgress),
    close: async () => {},
  };
  const report = await runPipeline({ cores: 2, executor, ...request });
  const ran = Object.fromEntries(Object.entries(report.stages).map(([id, stage]) => [id, stage.ran]));
  return { ...report, ran, sums: Object.fromEntries(report.notes.map(({ task, text }) => [task, Number(text)])) };
}

export async function forecastToy(folder, options = {}) {
  const { forecasts } = await dryRunPipeline(requestIn(folder, options));
  return Object.fromEntries(forecasts.map(({ task, reason }) => [task.id, reason]));
}
