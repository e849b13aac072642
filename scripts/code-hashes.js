import { build, transform } from 'esbuild';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, join } from 'node:path';

/** For each stage and each solver, the hash of all the code that it can run, and the packages that it imports. */
export async function hashCode(root) {
  return {
    stages: await hashModules(root, 'stages', /= defineStage\(/),
    solvers: {
      search: await hashModule(root, 'src/solvers/search/solver.ts'),
      highs: await hashModule(root, 'src/solvers/highs/solver.ts'),
      scip: await hashModule(root, 'src/solvers/external/scip/solver.ts'),
      gurobi: await hashModule(root, 'src/solvers/external/gurobi.ts'),
    },
  };
}

async function hashModules(root, folder, marker) {
  const files = readdirSync(join(root, folder)).filter(
    (file) => file.endsWith('.ts') && marker.test(readFileSync(join(root, folder, file), 'utf8')),
  );
  const hashes = await Promise.all(files.map((file) => hashModule(root, join(folder, file))));
  return Object.fromEntries(files.map((file, index) => [basename(file, '.ts'), hashes[index]]));
}

async function hashModule(root, entry) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: [entry],
    bundle: true,
    write: false,
    metafile: true,
    platform: 'node',
    format: 'esm',
    packages: 'external',
    // A task's key names the one solver that it calls.
    external: ['*/solvers/registry.js'],
    minifyWhitespace: true,
    legalComments: 'none',
  });
  // Short names are chosen by letter frequency, so they are given only after the unused code is gone.
  const { code } = await transform(outputFiles[0].text, { minify: true, format: 'esm' });
  const imports = Object.values(metafile.outputs)[0].imports.map(({ path }) => path);
  const packages = imports.filter((path) => !path.startsWith('.') && !isBuiltin(path));
  return {
    hash: createHash('sha256').update(code).digest('hex').slice(0, 16),
    packages: [...new Set(packages)].sort(),
  };
}
