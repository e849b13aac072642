import { isBuiltin } from 'node:module';
import { resolveImport, type PackageImport } from '../../../src/base/modules/bundler.js';
import { dependenciesOf, importedPackage } from '../../../src/base/modules/imported-package.js';
import { remembered } from '../../../src/base/remembered.js';
import type { Script } from './scripts.js';

const IMPORT = /\b(from|import|require)\s*\(?\s*["']((?:@[\w.-]+\/)?\w[\w./-]*)["']/g;

const specifiersIn = remembered(({ text }: Script) =>
  [...text.matchAll(IMPORT)].filter(([, , specifier]) => !isBuiltin(specifier)),
);

/** The packages that a JavaScript file imports. A linked one changes with no new version, so its entry file counts. */
export function nodePackagesOf(script: Script, importer: string): { entries: string[]; versions: string[][] } {
  const entries: string[] = [];
  const versions: string[][] = [];
  for (const [, word, specifier] of specifiersIn(script)) {
    const kind = word === 'require' ? 'require-call' : 'import-statement';
    const imported: PackageImport = { importer, specifier, kind };
    const { name, version, linkedFolder } = importedPackage(specifier, importer);
    if (linkedFolder) entries.push(...[resolveImport(imported) ?? []].flat());
    else if (version !== 'none')
      versions.push([name, version], ...dependenciesOf([imported]).versions.map((each) => each.split(/(?<=.)@/)));
  }
  return { entries, versions };
}
