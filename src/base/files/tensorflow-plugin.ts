import type { Plugin } from 'esbuild';

/**
 * Leaves the packages of TensorFlow.js that we ship out of a bundle, which loads them through the module `loader`
 * instead. Our own bundles and those of users' modules both use it, and so share one engine.
 */
export function tensorflowPlugin(loader: string, isShipped: (name: string) => boolean): Plugin {
  const namespace = 'tensorflow';
  return {
    name: namespace,
    setup(build) {
      build.onResolve({ filter: /./, namespace }, ({ path }) => ({ path, external: true }));
      build.onResolve({ filter: /^@tensorflow\// }, ({ path }) => (isShipped(path) ? { path, namespace } : undefined));
      build.onLoad({ filter: /./, namespace }, ({ path }) => ({
        contents: `require(${JSON.stringify(loader)}); module.exports = require(${JSON.stringify(path)});`,
      }));
    },
  };
}
