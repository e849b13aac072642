import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** What each folder of src/ may import, besides itself, `files` and `lists`. Nothing here may import `cli` or `stages`. */
const LAYERS = {
  files: [],
  lists: [],
  control: [],
  runner: [],
  slurm: ['runner'],
  kernels: [],
  problem: ['control'],
  formats: ['problem'],
  wind: ['control', 'problem'],
  'wind-formats': ['wind'],
  families: ['control', 'problem', 'formats', 'wind'],
  highs: ['control', 'problem'],
  continuous: ['control', 'problem', 'highs'],
  search: ['control', 'problem', 'kernels', 'highs', 'continuous'],
  programs: ['control'],
  solvers: ['control', 'problem', 'formats', 'highs', 'continuous', 'search', 'programs'],
  heuristics: ['control', 'problem', 'highs', 'continuous', 'solvers'],
  metrics: ['control', 'problem', 'heuristics'],
  learning: ['control', 'problem', 'highs', 'solvers', 'heuristics', 'metrics', 'kernels'],
  report: ['metrics', 'wind', 'families'],
};

const forbid = (files, regex, message) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
});

export default defineConfig(
  { ignores: ['dist', 'cache', 'artifacts', 'test/fixtures'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { eqeqeq: 'error', '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }] },
  },
  {
    files: ['src/**/*.ts', 'stages/**/*.ts'],
    ignores: ['src/kernels/assembly/**'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  ...Object.entries(LAYERS).map(([layer, allowed]) =>
    forbid(
      [`src/${layer}/**`],
      `^\\.\\./(?!(${['files', 'lists', ...allowed].join('|')})/)`,
      `src/${layer} may import only: ${['files', 'lists', ...allowed].join(', ')}.`,
    ),
  ),
  forbid(['src/*.ts'], '/(cli|library|runner|stages)/', 'Solving knows nothing of the runner or of its callers.'),
  forbid(['stages/**'], '/(cli|library)/', 'Stages know nothing of their callers.'),
  forbid(['src/library/**'], '/cli/', 'The library knows nothing of the command line.'),
);
