import { build } from 'esbuild';
import { rmSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

/** Everything that these modules of src/ export. The bundle lies in dist/, where the package's own imports resolve. */
export async function importSources(...modules) {
  const outfile = `${root}dist/bench-${process.pid}.js`;
  const contents = modules.map((module) => `export * from './src/${module}.js';`).join('\n');
  await build({
    stdin: { contents, resolveDir: root },
    outfile,
    bundle: true,
    platform: 'node',
    format: 'esm',
    packages: 'external',
  });
  return import(pathToFileURL(outfile).href).finally(() => rmSync(outfile));
}
