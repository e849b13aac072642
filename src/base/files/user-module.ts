import type { BuildFailure, Plugin } from 'esbuild';
import { statSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { errorAt, messageOf } from '../input-error.js';
import { digest } from './digest.js';
import { installedVersion } from './package-folder.js';

export const MODULE_PATH = /\.[cm]?[jt]s$/;

const BUNDLING = { bundle: true, write: false, platform: 'node', format: 'esm', logLevel: 'silent' } as const;

const known = new Map<string, { sources: readonly string[]; stamp: string; code: string }>();
const loaded = new Map<string, Promise<Record<string, unknown>>>();

/** As for our own stages: the hash of the module's minified bundle, and the versions of the packages that it imports. */
export function codeOfModule(file: string): string {
  const earlier = known.get(resolve(file));
  if (earlier && stampOf(earlier.sources) === earlier.stamp) return earlier.code;
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) throw errorAt({ file }, 'no such module');
  try {
    const { outputFiles, metafile } = esbuild().buildSync({
      ...BUNDLING,
      absWorkingDir: process.cwd(),
      entryPoints: [resolve(file)],
      packages: 'external',
      metafile: true,
      minifyWhitespace: true,
      legalComments: 'none',
    });
    const minified = esbuild().transformSync(outputFiles[0].text, { minify: true, format: 'esm' }).code;
    const imports = Object.values(metafile.outputs)[0].imports.filter(({ path }) => !isBuiltin(path));
    const packages = [...new Set(imports.map(({ path }) => /^(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? path))].sort();
    const code = [
      digest(minified).slice(0, 16),
      ...packages.map((name) => `${name}@${installedVersion(name, resolve(file))}`),
    ].join(' ');
    const sources = Object.keys(metafile.inputs).map((source) => resolve(source));
    known.set(resolve(file), { sources, stamp: stampOf(sources), code });
    return code;
  } catch (error) {
    const { location, text = messageOf(error) } = (error as Partial<BuildFailure>).errors?.[0] ?? {};
    throw errorAt(
      location ? { file: location.file, line: location.line, column: location.column + 1 } : { file },
      text,
    );
  }
}

/** The module's exports. It may be TypeScript. */
export function importModule(file: string): Promise<Record<string, unknown>> {
  const version = `${resolve(file)} ${codeOfModule(file)}`;
  if (!loaded.has(version)) loaded.set(version, bundleAndImport(file));
  return loaded.get(version) as Promise<Record<string, unknown>>;
}

export async function importFunction<Signature>(file: string, what: string): Promise<Signature> {
  const { default: exported } = await importModule(file);
  if (typeof exported !== 'function') throw errorAt({ file }, `the default export must be the function of a ${what}`);
  return exported as Signature;
}

async function bundleAndImport(file: string): Promise<Record<string, unknown>> {
  const url = JSON.stringify(pathToFileURL(file).href);
  try {
    const { outputFiles } = await esbuild().build({
      ...BUNDLING,
      entryPoints: [resolve(file)],
      plugins: [packagesByUrl],
      define: { 'import.meta.url': url },
      banner: { js: `const require = (await import('node:module')).createRequire(${url});` },
      footer: { js: `//# sourceURL=${pathToFileURL(file).href}` },
    });
    return (await import(
      `data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString('base64')}`
    )) as Record<string, unknown>;
  } catch (error) {
    throw errorAt(
      { file },
      `cannot be loaded: ${(error as Partial<BuildFailure>).errors?.[0].text ?? messageOf(error)}`,
    );
  }
}

/** A bundle that is imported from memory has no folder from which to find packages. */
const packagesByUrl: Plugin = {
  name: 'packages-by-url',
  setup(build) {
    build.onResolve({ filter: /^[^./]/ }, async ({ path, kind, resolveDir, pluginData }) => {
      if (pluginData || kind === 'entry-point' || isBuiltin(path)) return undefined;
      const found = await build.resolve(path, { kind, resolveDir, pluginData: true });
      if (found.errors.length > 0) return { errors: found.errors };
      return { path: kind === 'require-call' ? found.path : pathToFileURL(found.path).href, external: true };
    });
  },
};

/** Loaded only for the few pipelines that need it. */
function esbuild(): typeof import('esbuild') {
  return createRequire(import.meta.url)('esbuild') as typeof import('esbuild');
}

/** Changes whenever one of the files is written or replaced. */
export function stampOf(files: readonly string[]): string {
  const stats = files.map((file) => statSync(file, { bigint: true, throwIfNoEntry: false }));
  return stats.map((found) => `${found?.ino}/${found?.size}/${found?.mtimeNs}/${found?.ctimeNs}`).join();
}
