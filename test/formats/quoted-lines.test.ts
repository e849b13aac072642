import { expect, test } from 'vitest';
import { readProblem } from '../../src/formats/problem-file.js';
import { fileWith } from '../support/environment.js';

const read = (text) => readProblem(fileWith('costs.csv', text), { sense: 'min' });

test('a title or a name in a matrix may hold a quoted line break', () => {
  const wrapped = read('"Costs of\nthe plant",,\n,"pump\nA",b\n"pump\nA",-1,2\nb,2,-3\n');
  expect(wrapped).toEqual(read(',pump A,b\npump A,-1,2\nb,2,-3\n'));
});

test('a quote that is never closed is refused at its line', () => {
  expect(() => read(',"a,b\na,-1,2\nb,2,-3\n')).toThrow(/costs\.csv:1: a quote is not closed/);
});
