import { mkdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { codeOfModule, importModule } from '../../src/base/modules/user-module.js';
import { folderWith } from '../support/environment.js';

const manifest = (name, more = {}) => JSON.stringify({ name, version: '1.0.0', type: 'module', ...more });
const commonJs = manifest('lab', { type: 'commonjs' });

/** A module `m.js` that exports the `k` of the package `lab`. `links` maps each link to its target. */
function project(files, links = { 'node_modules/lab': 'lab' }) {
  const folder = realpathSync(
    folderWith({ 'm.js': "export { k } from 'lab';", 'lab/package.json': manifest('lab'), ...files }),
  );
  for (const [link, target] of Object.entries(links)) {
    mkdirSync(dirname(join(folder, link)), { recursive: true });
    symlinkSync(join(folder, target), join(folder, link));
  }
  return { folder, module: join(folder, 'm.js'), edit: (name, text) => writeFileSync(join(folder, name), text) };
}

describe('a linked package', () => {
  const esm = (k) => `export const k = ${k};`;
  const cjs = (k) => `exports.k = ${k};`;

  test.each([
    ['its entry', 'lab/index.js', esm, {}],
    ['a file that it imports', 'lab/k.js', esm, { 'lab/index.js': "export * from './k.js';" }],
    ['JavaScript beside its TypeScript', 'lab/index.js', esm, { 'lab/index.ts': esm(0) }],
    ['a subpath', 'lab/k.js', esm, { 'm.js': "export { k } from 'lab/k.js';" }],
    [
      'TypeScript',
      'lab/k.ts',
      (k) => `export const k: number = ${k};`,
      { 'lab/package.json': manifest('lab', { exports: './k.ts' }) },
    ],
    ['CommonJS', 'lab/index.js', cjs, { 'lab/package.json': commonJs, 'm.js': "export const { k } = require('lab');" }],
    ['the package that holds the module', 'k.js', esm, { 'package.json': manifest('lab', { exports: './k.js' }) }],
    [
      'a package that it links, in a circle',
      'deep/index.js',
      (k) => `import 'lab/index.js'; ${esm(k)}`,
      { 'lab/index.js': "export * from 'deep/index.js';", 'deep/package.json': manifest('deep') },
      { 'node_modules/lab': 'lab', 'node_modules/deep': 'deep' },
    ],
    [
      'a file that it finds as it runs',
      'lab/k.js',
      cjs,
      {
        'lab/package.json': commonJs,
        'lab/index.js': "exports.k = require(require('node:path').join(__dirname, 'k.js')).k;",
      },
    ],
    [
      'JSON that it loads by createRequire',
      'lab/k.json',
      String,
      {
        'lab/index.js':
          "import { createRequire } from 'node:module'; export const k = createRequire(import.meta.url)('./k.json');",
      },
    ],
  ])('an edit changes the key and the value: %s', async (_, file, textOf, files, links = undefined) => {
    const { module, edit } = project({ ...files, [file]: textOf(1) }, links);
    const before = codeOfModule(module);
    expect((await importModule(module)).k).toBe(1);
    edit(file, textOf(22));
    expect(codeOfModule(module)).not.toBe(before);
    expect((await importModule(module)).k).toBe(22);
  });

  test('the key is the same in another folder, and after a comment or an edit to an unused file', () => {
    const one = project({ 'lab/index.js': esm(1), 'lab/unused.js': '1' });
    const other = project({ 'lab/index.js': `// One.\n${esm(1)}`, 'lab/unused.js': '2' });
    expect(codeOfModule(other.module)).toBe(codeOfModule(one.module));
  });

  test('the key holds the versions of the packages that it imports', () => {
    const { module, edit } = project({
      'lab/index.js': "export * from 'dep';",
      'lab/node_modules/dep/package.json': manifest('dep'),
    });
    const before = codeOfModule(module);
    edit('lab/node_modules/dep/package.json', manifest('dep', { version: '1.0.10' }));
    expect(codeOfModule(module)).not.toBe(before);
  });

  test('a fault in its TypeScript is named by file and place', () => {
    const { module } = project({
      'lab/package.json': manifest('lab', { exports: './k.ts' }),
      'lab/k.ts': '\nconst = 1;',
    });
    expect(() => codeOfModule(module)).toThrow(/lab\/k\.ts:2:7: /);
  });
});

test.each([
  ['npm', 'node_modules/lab', {}],
  ['pnpm', 'node_modules/.pnpm/lab@1.0.0/node_modules/lab', undefined],
])('a package that %s installed is known by its version alone', (_, place, links) => {
  const files = { [`${place}/package.json`]: manifest('lab'), [`${place}/index.js`]: 'export const k = 1;' };
  const { module } = project(files, links ?? { 'node_modules/lab': place });
  expect(codeOfModule(module)).toMatch(/^[0-9a-f]{16} lab@1\.0\.0$/);
});

test('the key holds the versions of the packages that an installed one needs', () => {
  const files = {
    'node_modules/lab/package.json': manifest('lab', { dependencies: { dep: '*' } }),
    'node_modules/dep/package.json': manifest('dep', { dependencies: { lab: '*' } }),
  };
  const { module, edit } = project(files, {});
  const before = codeOfModule(module);
  edit('node_modules/dep/package.json', manifest('dep', { version: '1.0.10' }));
  expect(codeOfModule(module)).not.toBe(before);
});

describe('an imported file has its own place', () => {
  const kOf = async (name, text, files = {}) => {
    const { folder, module } = project(
      { 'm.js': `export { k } from './sub dir/${name}';`, [`sub dir/${name}`]: text, ...files },
      {},
    );
    return { k: (await importModule(module)).k, sub: join(folder, 'sub dir') };
  };

  test.each(['a.js', 'a.ts'])('in %s', async (name) => {
    const text =
      "const { url, dirname } = import.meta; export const k = [url, dirname, import.meta.filename, import.meta.resolve('./b'), 'import.meta.url'];";
    const { k, sub } = await kOf(name, text);
    const urlOf = (file) => pathToFileURL(join(sub, file)).href;
    expect(k).toEqual([urlOf(name), sub, join(sub, name), urlOf('b'), 'import.meta.url']);
  });

  test('in CommonJS', async () => {
    const text =
      "const load = (name) => require(name); exports.k = [__dirname, __filename, require.resolve('./b.cjs'), require('./b.cjs'), load('./c.cjs')];";
    const { k, sub } = await kOf('a.cjs', text, {
      'sub dir/b.cjs': 'module.exports = __filename;',
      'sub dir/c.cjs': 'module.exports = 3;',
    });
    expect(k).toEqual([sub, join(sub, 'a.cjs'), join(sub, 'b.cjs'), join(sub, 'b.cjs'), 3]);
  });

  test('and what it requires by name is still bundled, so it may be TypeScript', async () => {
    const text = "exports.k = [require('./b').b, require(process.pid ? './b.ts' : './b').b];";
    expect((await kOf('a.cjs', text, { 'sub dir/b.ts': 'export const b: number = 4;' })).k).toEqual([4, 4]);
  });

  test('unless it declares the name itself', async () => {
    expect((await kOf('a.js', "const __dirname = 'mine'; export const k = __dirname;")).k).toBe('mine');
  });
});
