// Installed, TensorFlow.js takes 286 MB, as each package holds its sources and many builds. We ship one build of each.
import { build } from 'esbuild';
import { copyFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { importRegistry } from './registries.js';

/** `tfjs`, the packages that it is made of, and the WebAssembly back end. */
const PACKAGES = ['', '-core', '-layers', '-converter', '-data', '-backend-cpu', '-backend-webgl', '-backend-wasm'].map(
  (part) => `@tensorflow/tfjs${part}`,
);

/** Fills dist/tensorflow/, and returns the files that went into it. */
export async function bundleTensorflow(root) {
  const { resolve } = createRequire(join(root, 'package.json'));
  const outdir = join(root, 'dist/tensorflow');
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: {
      loader: 'src/base/modules/tensorflow-loader.ts',
      // These are the builds for Node, in ES5. Add-ons are in ES5 too, and could not extend the classes of a later one.
      ...Object.fromEntries(PACKAGES.map((name) => [basename(name), resolve(name)])),
    },
    outdir,
    outExtension: { '.js': '.cjs' },
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    // node-fetch is required only where Node has no `fetch`.
    external: [...PACKAGES, 'node-fetch'],
    minifyWhitespace: true,
    lineLimit: 120,
    metafile: true,
  });
  // Of the three binaries, the others are for engines without SIMD, which our kernels need too, and for browsers.
  const binary = 'tfjs-backend-wasm-simd.wasm';
  copyFileSync(resolve(`@tensorflow/tfjs-backend-wasm/dist/${binary}`), join(outdir, binary));
  return Object.keys(metafile.inputs);
}

/** The plugin of esbuild by which our own code imports those bundles. */
export async function importTensorflow(root) {
  const { tensorflowPlugin } = await importRegistry(root, 'src/base/files/tensorflow-plugin.ts');
  return tensorflowPlugin('#tensorflow', (name) => PACKAGES.includes(name));
}
