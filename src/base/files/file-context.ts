import type { Plugin } from 'esbuild';
import { readFileSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { BUNDLING, esbuild, resolveImport } from '../modules/bundler.js';

/** What Node gives each file, and a bundle would give once for all. */
interface FileContext {
  readonly meta: { url: string; filename: string; dirname: string; resolve(specifier: string): string };
  readonly require: NodeJS.Require;
}

/** A bundle that is imported from memory can reach `contextOf` only through a global. */
const CONTEXT_KEY = 'mbqp.contextOf';
const USES_CONTEXT = /\bimport\s*\.\s*meta\b|\b(__dirname|__filename|require)\b/;
/** The arguments of `require` that esbuild follows: a text, a path that is put together, or a choice between texts. */
const FOLLOWED_ARGUMENT =
  /\(\s*(\/\*[^]*?\*\/\s*|\/\/.*\s*)*(["`]\.\.?\/|"[^"]*"\s*\)|`[^`$]*`\s*\)|[^;\n]* \? "[^"]*" : )/;

/**
 * Gives each file of a bundle its own `import.meta`, `__dirname`, `__filename` and `require`. `places` maps each
 * file's real path to the path that it is to see. The first is the entry.
 */
export function ownFileContexts(places: ReadonlyMap<string, string>): Plugin {
  Object.assign(globalThis, { [Symbol.for(CONTEXT_KEY)]: contextOf });
  const files = [...places.keys()];
  const prefixOf = (index: number): string => `__mbqp_${index}_`;
  const declarations = [...places.values()].map((place, index) => {
    const names = `{ meta: ${prefixOf(index)}meta, require: ${prefixOf(index)}require }`;
    return `const ${names} = globalThis[Symbol.for('${CONTEXT_KEY}')](${JSON.stringify(place)});`;
  });
  return {
    name: 'own-file-contexts',
    setup(build) {
      // The bundle's own `require` is left with absolute paths and Node's modules.
      build.initialOptions.banner = { js: [...declarations, `const require = ${prefixOf(0)}require;`].join('\n') };
      build.onLoad({ filter: /\.([cm]?[jt]s|[jt]sx)$/ }, async ({ path }) => {
        if (!places.has(path) || !USES_CONTEXT.test(readFileSync(path, 'utf8'))) return undefined;
        return { contents: await withContext(path, prefixOf(files.indexOf(path))), loader: 'js' };
      });
    },
  };
}

/** esbuild does the replacing, as it knows texts and the file's own variables from the globals. */
async function withContext(file: string, prefix: string): Promise<string> {
  const { outputFiles } = await esbuild().build({
    ...BUNDLING,
    bundle: false,
    format: undefined,
    entryPoints: [file],
    define: {
      'import.meta': `${prefix}meta`,
      __dirname: `${prefix}meta.dirname`,
      __filename: `${prefix}meta.filename`,
      require: `${prefix}require`,
    },
  });
  // A call that the hash has followed must be followed into the bundle too.
  const followedCall = new RegExp(`${prefix}require(?=${FOLLOWED_ARGUMENT.source})`, 'g');
  return outputFiles[0].text.replace(followedCall, 'require');
}

function contextOf(file: string): FileContext {
  const url = pathToFileURL(file).href;
  const resolve = (specifier: string): string => {
    if (isBuiltin(specifier)) return specifier.replace(/^(node:)?/, 'node:');
    if (/^\.{0,2}\/|^\.{1,2}$/.test(specifier) || URL.canParse(specifier)) return new URL(specifier, url).href;
    const found = resolveImport({ importer: file, specifier, kind: 'import-statement' });
    if (found) return pathToFileURL(found).href;
    throw Object.assign(new Error(`Cannot find '${specifier}' from ${file}`), { code: 'ERR_MODULE_NOT_FOUND' });
  };
  return { meta: { url, filename: file, dirname: dirname(file), resolve }, require: createRequire(file) };
}
