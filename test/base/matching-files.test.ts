import fc from 'fast-check';
import { symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { matchingFiles } from '../../src/base/files/matching-files.js';
import { problemFilesAt } from '../../src/formats/problem-files.js';
import { folderWith, needShell } from '../support/environment.js';

const empty = (names) => Object.fromEntries(names.map((name) => [name, '']));

test('every file is found, whatever its name and that of its folders', () => {
  needShell();
  const name = fc.string({ unit: fc.constantFrom(...'a \n\r\u2028\\[](){},!*?#$é😀'), minLength: 1, maxLength: 4 });
  const property = fc.property(name, name, name, (top, inner, stem) => {
    fc.pre(inner !== '**');
    const files = [`${top}/${stem}.lp`, `${top}/${inner}/${stem}.lp`];
    const root = folderWith(empty(files));
    const [near, far] = files.map((file) => join(root, file));
    for (const pattern of ['', '**/*.lp'])
      expect(matchingFiles(join(root, top, pattern)).sort()).toEqual([near, far].sort());
    expect(matchingFiles(join(root, top, '*.lp'))).toEqual([near]);
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test('links are followed, a broken one is listed, and a circle is walked once', () => {
  needShell();
  const root = folderWith(empty(['in/a.lp', 'in/.hidden.lp', 'else/b.lp']));
  symlinkSync('../else', join(root, 'in/more'));
  symlinkSync('../in', join(root, 'else/back'));
  symlinkSync('gone.lp', join(root, 'in/broken.lp'));
  const found = matchingFiles(join(root, 'in')).map((file) => relative(root, file));
  expect(found.sort()).toEqual(['in/a.lp', 'in/broken.lp', 'in/more/b.lp']);
});

test('a file is a copy of an original only in its own folder', () => {
  const root = folderWith(empty(['may/a.lp', 'may/a.opb', 'june/a.opb']));
  expect(problemFilesAt(root)).toEqual([join(root, 'june/a.opb'), join(root, 'may/a.lp')]);
});
