import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** These run whole studies, build the project again, read large records and instances, or drive Slurm and the external solvers. */
const LONG = [
  'test/end-to-end/{cross-region,pipelines-with-solvers,recipes,reference-data,released,studies}.test.ts',
  'test/end-to-end/{halving,own-instances,own-methods,tables,train-command,train-more}.test.ts',
  'test/runner/execute/{slurm,slurm-troubles}.test.ts',
  'test/solvers/external/*.test.ts',
  'test/solvers/search/quality.test.ts',
  'test/stages/code-hashes.test.ts',
  'test/wind/formats/records.test.ts',
];

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: 'main', include: ['test/**/*.test.ts'], exclude: LONG } },
      { extends: true, test: { name: 'long', include: LONG } },
    ],
    // Many tests mostly wait for a process, so no core is kept free.
    maxWorkers: availableParallelism(),
    testTimeout: 180_000,
    hookTimeout: 180_000,
    setupFiles: ['test/support/setup.ts'],
  },
});
