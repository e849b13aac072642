import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Forms that save a line and cost a second reading. */
const CLEVER_FORMS = {
  'VariableDeclarator[id.type="ArrayPattern"][init.type="ArrayExpression"]': 'Declare each name on a line of its own.',
  'ObjectExpression > SpreadElement > ObjectExpression': 'List these properties plainly.',
  'ArrayExpression > SpreadElement > ArrayExpression': 'List these items plainly.',
  SequenceExpression: 'Write statements in place of the comma operator.',
  'ArrowFunctionExpression > UnaryExpression.body[operator="void"]': 'Give the function a block.',
  'AssignmentExpression[operator!="??="]:not(ExpressionStatement > *, ForStatement > *)':
    'Assign in a statement of its own.',
  ':matches(IfStatement, ConditionalExpression) > .test CallExpression[callee.property.name=/^(push|add)$/]':
    'Change the collection in a statement of its own.',
};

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
      'no-nested-ternary': 'error',
      'no-restricted-syntax': [
        'error',
        ...Object.entries(CLEVER_FORMS).map(([selector, message]) => ({ selector, message })),
      ],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
);
