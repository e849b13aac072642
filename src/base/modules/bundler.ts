import type { BuildOptions, ImportKind, Metafile } from 'esbuild';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, resolve } from 'node:path';
import { digest } from '../files/digest.js';

export const BUNDLING = { bundle: true, write: false, platform: 'node', format: 'esm', logLevel: 'silent' } as const;
export const TYPESCRIPT_PATH = /\.([cm]?ts|tsx)$/;
/** Matches a load that esbuild cannot follow: `createRequire`, or an argument that is not a string literal. */
const UNFOLLOWED_LOAD = /\bcreateRequire\b|\b(__require|import)\((?!"[^"]*"[,)])/;

export interface PackageImport {
  readonly importer: string;
  readonly specifier: string;
  readonly kind: ImportKind;
}

/** A file with all that it imports by path. */
export interface HashedBundle {
  /** Comments and layout do not change it. */
  readonly hash: string;
  readonly sources: readonly string[];
  readonly imports: readonly PackageImport[];
  /** Whether it loads code in a way that esbuild cannot follow. */
  readonly loadsAtRunTime?: boolean;
  /** The bundle's code, without comments. Absent where files are hashed whole. */
  readonly text?: string;
}

/** The names of CommonJS files enter the hash, relative to `root`. */
export function hashBundle(entry: string, root: string, options: BuildOptions = {}): HashedBundle {
  const { outputFiles, metafile } = esbuild().buildSync({
    ...options,
    ...BUNDLING,
    absWorkingDir: root,
    entryPoints: [entry],
    packages: 'external',
    metafile: true,
    minifyWhitespace: true,
    legalComments: 'none',
  });
  const minified = esbuild().transformSync(outputFiles[0].text, { minify: true, format: 'esm' }).code;
  return {
    hash: digest(minified).slice(0, 16),
    sources: Object.keys(metafile.inputs).map((source) => resolve(root, source)),
    imports: packageImportsOf(metafile, root),
    text: outputFiles[0].text,
    loadsAtRunTime: UNFOLLOWED_LOAD.test(outputFiles[0].text),
  };
}

/** The file that an import names, if there is one. No file is parsed. */
export function resolveImport(
  { importer, specifier, kind }: PackageImport,
  options: BuildOptions = {},
): string | undefined {
  // Not .jsx, as esbuild tries no extension in a package unless one of them has a JavaScript loader.
  const extensions = ['.js', '.mjs', '.cjs', '.ts', '.mts', '.cts', '.tsx', '.json', '.node', '.wasm'];
  const resolveDir = dirname(importer);
  const call = kind === 'require-call' || kind === 'require-resolve' ? 'require' : 'import';
  try {
    const { metafile } = esbuild().buildSync({
      ...options,
      ...BUNDLING,
      absWorkingDir: resolveDir,
      stdin: { contents: `${call}(${JSON.stringify(specifier)})`, resolveDir },
      // In a package, JavaScript comes before TypeScript.
      resolveExtensions: ['.js', '.jsx', '.tsx', '.ts', '.json', '.node'],
      loader: Object.fromEntries(extensions.map((extension) => [extension, 'empty'])),
      metafile: true,
    });
    const found = metafile.inputs['<stdin>'].imports.find(({ external }) => !external);
    return found && resolve(resolveDir, found.path);
  } catch {
    return undefined;
  }
}

/** Loaded on demand, as few pipelines need it. */
export function esbuild(): typeof import('esbuild') {
  return createRequire(import.meta.url)('esbuild') as typeof import('esbuild');
}

/** The inputs say which file imports a package, and the output says which imports remain once types are erased. */
function packageImportsOf({ inputs, outputs }: Metafile, root: string): PackageImport[] {
  const kept = new Set(Object.values(outputs).flatMap(({ imports }) => imports.map(({ path }) => path)));
  return Object.entries(inputs).flatMap(([source, { imports }]) =>
    imports
      .filter(({ path, external }) => external && kept.has(path) && !isBuiltin(path))
      .map(({ path, kind }) => ({ importer: resolve(root, source), specifier: path, kind })),
  );
}
