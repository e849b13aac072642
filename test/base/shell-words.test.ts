import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { commandsIn, UNKNOWN } from '../../src/base/processes/shell-words.js';
import { needShell } from '../support/environment.js';

const textOf = (characters) => fc.string({ unit: fc.constantFrom(...characters), minLength: 1, maxLength: 4 });

test('words are those that the shell makes, however they are quoted', () => {
  needShell();
  const part = fc.oneof(
    textOf('a/.-é=').map((text) => `/${text}`),
    textOf('a ";|&<>()#').map((text) => `'${text}'`),
    textOf("a ';|&<>()#").map((text) => `"${text}"`),
    fc.constantFrom('\\ ', '\\;', '\\"', '"\\""', '"$v"', '"${v}"', '"${unset:-x}"'),
  );
  const word = fc.array(part, { minLength: 1, maxLength: 4 }).map((parts) => parts.join(''));
  const variables = { v: 'one two' };
  const property = fc.property(fc.array(word, { minLength: 1, maxLength: 12 }), (words) => {
    const script = `printf '%s\\n' ${words.join(' ')}`;
    const made = execFileSync('/bin/sh', ['-c', script], { env: variables, encoding: 'utf8' });
    expect(commandsIn(script, variables)[0].words.slice(2)).toEqual(made.split('\n').slice(0, -1));
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('a variable that is set twice has no one value', () => {
  const lastWord = (script) => commandsIn(script, { given: 'g' }).at(-1).words.at(-1);
  const scripts = [
    'a=1; cat $a',
    'a=1; false && a=2; cat $a',
    'for given in 1; do cat $given',
    'given=1 true; cat $given',
  ];
  expect(scripts.map(lastWord)).toEqual(['1', UNKNOWN, UNKNOWN, 'g']);
});
