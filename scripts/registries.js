import { build } from 'esbuild';
import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';

/** The exports of a registry, without the files that it names. Each `load` keeps the full path of its file. */
export async function importRegistry(root, file) {
  const leaveLazyImports = {
    name: 'leave-lazy-imports',
    setup(esbuild) {
      esbuild.onResolve({ filter: /./ }, ({ kind, path, resolveDir }) =>
        kind === 'dynamic-import' ? { path: resolve(resolveDir, path), external: true } : undefined,
      );
    },
  };
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: [file],
    bundle: true,
    write: false,
    platform: 'node',
    format: 'esm',
    plugins: [leaveLazyImports],
  });
  return import(`data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString('base64')}`);
}

/** The source file that an entry of such a registry loads. */
export function fileOfEntry(name, { load }) {
  const [, path] = /^\(\) => import\((".*")\)$/.exec(String(load)) ?? [];
  if (!path) throw new Error(`the entry "${name}" must have the form { load: () => import('./FILE.js') }`);
  return JSON.parse(path).replace(/\.js$/, '.ts');
}

/** A plugin of esbuild that puts a file's exports in its place, as plain data. */
export async function inlineValues(root, file) {
  const values = Object.entries(await importRegistry(root, file));
  const contents = values.map(([name, value]) => `export const ${name} = ${JSON.stringify(value)};\n`).join('');
  const fullPath = realpathSync(resolve(root, file));
  return {
    name: 'inline-values',
    setup(esbuild) {
      esbuild.onLoad({ filter: /\.ts$/ }, ({ path }) => (path === fullPath ? { contents } : undefined));
    },
  };
}
