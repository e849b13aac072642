import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** These run whole studies, build the project again, or drive Slurm and the external solvers. CI runs them too. */
const LONG = [
  'test/end-to-end/{cross-region,pipelines-with-solvers,recipes,reference-data,released,studies}.test.ts',
  'test/end-to-end/{own-instances,own-methods,train-command}.test.ts',
  'test/runner/execute/{slurm,slurm-troubles}.test.ts',
  'test/solvers/external/*.test.ts',
  'test/stages/code-hashes.test.ts',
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
