import { marked } from 'marked';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { globSync } from 'tinyglobby';
import { expect, test } from 'vitest';
import { currentText, PAGES } from '../../scripts/reference.js';
import { EXAMPLES } from '../../src/cli/examples.js';
import { program } from '../../src/cli/program.js';
import { STRATEGIES } from '../../src/solvers/search/registry.js';
import { catalog } from '../../stages/catalog/catalog.js';
import { OPTION_MEANINGS } from '../../stages/catalog/meanings.js';
import { mbqp, root } from '../support/environment.js';

const pages = globSync(['*.md', 'docs/**/*.md', 'regions/*.md'], { cwd: root });
const textOf = (file) => readFileSync(file, 'utf8');

function tokensIn(file, ...types) {
  const found = [];
  marked.walkTokens(marked.lexer(textOf(file)), (token) => types.includes(token.type) && found.push(token));
  return found;
}

test('the tables of options and flags are those of the schema and the command line', async () => {
  for (const page of PAGES)
    expect(textOf(page), 'run "npm run schema"').toBe(await currentText(page, { program, STRATEGIES }));
});

test.each(catalog.kinds)('each option of %s has a meaning, and is in the manual', async (kind) => {
  const names = Object.keys((await catalog.load(kind)).options);
  expect(Object.keys(OPTION_MEANINGS[kind]).sort()).toEqual(names.sort());
  for (const name of names) expect(textOf(join(root, 'docs/stages.md'))).toContain(OPTION_MEANINGS[kind][name]);
});

test.each(pages)('every link of %s leads somewhere', (page) => {
  const anchorOf = ({ text }) =>
    text
      .toLowerCase()
      .replace(/[^\p{L}\d -]/gu, '')
      .replaceAll(' ', '-');
  const broken = tokensIn(join(root, page), 'link', 'image').filter(({ href }) => {
    if (/^https?:/.test(href)) return false;
    const [path, anchor] = href.split('#');
    const file = path ? join(root, dirname(page), path) : join(root, page);
    return !existsSync(file) || (anchor && !tokensIn(file, 'heading').map(anchorOf).includes(anchor));
  });
  expect(broken.map(({ href }) => href)).toEqual([]);
});

test('every command in the manual and the help exists, with its flags', () => {
  const shown = pages
    .flatMap((page) => tokensIn(join(root, page), 'code', 'codespan'))
    .flatMap(({ text }) => [...text.matchAll(/^(?:\$ |.*\| )?mbqp ([a-z-][^#\n]*)/gm)].map(([, words]) => words));
  const lines = [...shown, ...Object.values(EXAMPLES).flatMap((examples) => examples.map(([, words]) => words))];
  expect(lines.length).toBeGreaterThan(80);
  for (const line of lines.filter((each) => each !== '--help')) {
    const words = line.trim().split(/\s+/);
    let command = program;
    while (command && command.commands.length > 0 && words.length > 0) {
      const name = words.shift();
      command = command.commands.find((each) => each.name() === name);
    }
    expect(command, line).toBeDefined();
    const known = ['--help', ...command.options.map(({ long }) => long)];
    expect(known, line).toEqual(expect.arrayContaining(words.filter((word) => word.startsWith('--'))));
  }
});

test.each(['', 'solve', 'wind layout'])('mbqp %s --help ends with examples', async (path) => {
  const { stdout } = await mbqp([...path.split(' ').filter(Boolean), '--help']);
  expect(stdout).toMatch(new RegExp(`\nExamples:\n  # .*\n  mbqp ${path}`));
});
