import type { BuildFailure, Plugin } from 'esbuild';
import { realpathSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { errorAt, messageOf } from '../input-error.js';
import { getOrCompute } from '../remembered.js';
import { BUNDLING, esbuild } from './bundler.js';
import { ownFileContexts } from '../files/file-context.js';
import { moduleCodeOf, type ModuleCode } from './module-code.js';
import { inPackage, isSharedPackage } from '../files/package-folder.js';
import { stampOf } from '../files/stamp.js';
import { tensorflowPlugin } from '../files/tensorflow-plugin.js';

export const MODULE_PATH = /\.[cm]?[jt]s$/;

const loaded = new Map<string, Promise<Record<string, unknown>>>();
/** The stamp of each file of a linked package from when Node first loaded it. */
const firstStamps = new Map<string, string>();

/**
 * As for our own stages: the hash of the module's minified bundle, and the versions of the packages that it imports.
 * Linked packages add a hash of their code.
 */
export function codeOfModule(file: string): string {
  return moduleCodeOf(file).code;
}

/** The module's exports. It may be TypeScript. */
export function importModule(file: string): Promise<Record<string, unknown>> {
  const module = moduleCodeOf(file);
  return getOrCompute(loaded, `${resolve(file)} ${module.code}`, () => bundleAndImport(file, module));
}

export async function importFunction<Signature>(file: string, what: string): Promise<Signature> {
  const { default: exported } = await importModule(file);
  if (typeof exported !== 'function') throw errorAt({ file }, `the default export must be the function of a ${what}`);
  return exported as Signature;
}

async function bundleAndImport(file: string, module: ModuleCode): Promise<Record<string, unknown>> {
  try {
    const bundled = [...module.bundled, ...evictIfChanged(module.loadedByNode)];
    const places = new Map([[realpathSync(file), resolve(file)]]);
    for (const source of bundled) if (!places.has(source)) places.set(source, source);
    const { outputFiles } = await esbuild().build({
      ...BUNDLING,
      entryPoints: [resolve(file)],
      plugins: [
        tensorflowPlugin(inPackage('dist/tensorflow/loader.cjs'), isSharedPackage),
        packagesByUrl(bundled),
        ownFileContexts(places),
      ],
      // Node caches a data URL by its text, so the text must change when a file that is required at run time does.
      footer: { js: `// ${module.code}\n//# sourceURL=${pathToFileURL(file).href}` },
    });
    const url = `data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString('base64')}`;
    return (await import(url)) as Record<string, unknown>;
  } catch (error) {
    const cause = (error as Partial<BuildFailure>).errors?.[0].text ?? messageOf(error);
    throw errorAt({ file }, `cannot be loaded: ${cause}`);
  }
}

/**
 * Node caches loaded files. If any of these has changed, they are evicted from the cache of `require`. The cache of
 * `import` cannot be cleared, so they are also returned, to be bundled.
 */
function evictIfChanged(files: readonly string[]): readonly string[] {
  for (const file of files) if (!firstStamps.has(file)) firstStamps.set(file, stampOf([file]));
  if (files.every((file) => firstStamps.get(file) === stampOf([file]))) return [];
  // Many addons fail if they are loaded twice.
  for (const file of files) if (!file.endsWith('.node')) delete createRequire(import.meta.url).cache[file];
  return files;
}

/** Resolves packages to absolute paths, as a bundle that is imported from memory has no folder to resolve them from. */
function packagesByUrl(bundled: readonly string[]): Plugin {
  return {
    name: 'packages-by-url',
    setup(build) {
      build.onResolve({ filter: /^[^./]/ }, async ({ path, kind, resolveDir, pluginData }) => {
        if (pluginData || kind === 'entry-point' || isBuiltin(path)) return undefined;
        const found = await build.resolve(path, { kind, resolveDir, pluginData: true });
        if (found.errors.length > 0) return { errors: found.errors };
        if (bundled.includes(found.path)) return undefined;
        return { path: kind === 'require-call' ? found.path : pathToFileURL(found.path).href, external: true };
      });
    },
  };
}
