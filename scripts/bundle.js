import asc from 'assemblyscript/asc';
import { build } from 'esbuild';
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describeBundledPackages, packageOptions } from './bundled-packages.js';
import { hashCode } from './code-hashes.js';
import { writeDeclarations } from './declarations.js';
import { inlineValues } from './registries.js';
import { bundleTensorflow, importTensorflow } from './tensorflow.js';
import { writeValidators } from './validators.js';

/** Entries of one bundle share chunks, which makes those many and small. Apart, each loads fewer files as it starts. */
const PROGRAMS = [
  ['src/cli/mbqp.ts', 'src/cli/worker.ts', 'src/cli/slurm-node.ts', 'src/library/index.ts'],
  ['src/library/solve-worker.ts'],
  ['src/solvers/highs/highs-worker.ts'],
  ['src/solvers/search/search-worker.ts'],
  ['src/learning/training/training-worker.ts'],
  ['src/wind/layout/layout-worker.ts'],
  ['src/base/files/unxz.ts'],
];

/** Fills dist/: the kernels and drivers first, as the code hashes cover them, and then the program. */
export async function bundle(root) {
  const dist = join(root, 'dist');
  rmSync(dist, { recursive: true, force: true });
  mkdirSync(dist);
  const kernels = [];
  for (const name of ['network', 'flips', 'spins', 'assignments', 'chains', 'pivots', 'interior', 'wakes']) {
    kernels.push(`export const ${name} = '${Buffer.from(await compileKernel(root, name)).toString('base64')}';\n`);
  }
  writeFileSync(join(dist, 'kernels.js'), kernels.join(''));
  writeDrivers(root);
  writeFileSync(
    join(dist, 'code-hashes.js'),
    `export const codeHashes = ${JSON.stringify(await hashCode(root), null, 2)};\n`,
  );
  await writeValidators(root);
  const plugins = [await inlineValues(root, 'src/cli/choices.ts'), await importTensorflow(root)];
  const builds = await Promise.all(PROGRAMS.map((entryPoints) => bundleProgram(root, entryPoints, plugins)));
  const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  await describeBundledPackages(root, [...inputs, ...(await bundleTensorflow(root))]);
  await writeDeclarations(root, 'library/index');
  chmodSync(join(dist, 'mbqp.js'), 0o755);
}

function bundleProgram(root, entryPoints, plugins) {
  return build({
    absWorkingDir: root,
    entryPoints,
    entryNames: '[name]',
    outdir: join(root, 'dist'),
    bundle: true,
    splitting: true,
    platform: 'node',
    target: 'node20',
    format: 'esm',
    ...packageOptions(root),
    plugins,
    minifyWhitespace: true,
    // Node prints the line that threw an uncaught error, as in a worker or a program that uses the library.
    lineLimit: 120,
    sourcemap: true,
  });
}

/** A module for each, so that a driver is in the hash of its own solver alone. */
function writeDrivers(root) {
  mkdirSync(join(root, 'dist/drivers'));
  for (const file of readdirSync(join(root, 'drivers')).filter((name) => name.endsWith('.py'))) {
    const source = readFileSync(join(root, 'drivers', file), 'utf8');
    writeFileSync(
      join(root, 'dist/drivers', `${basename(file, '.py')}.js`),
      `export default ${JSON.stringify(source)};\n`,
    );
  }
}

async function compileKernel(root, name) {
  let binary;
  const flags =
    '-O3 --enable simd,relaxed-simd --runtime stub --noAssert --use abort= --importMemory --initialMemory 1 --disableWarning 112';
  const { error, stderr } = await asc.main(
    [`src/kernels/assembly/${name}.ts`, '--baseDir', root, '--outFile', 'kernels.wasm', ...flags.split(' ')],
    { writeFile: (_name, content) => void (binary = content) },
  );
  if (error) throw new Error(`the kernel ${name} did not compile:\n${stderr}`);
  return binary;
}
