import { existsSync } from 'node:fs';
import Module from 'node:module';
import { join } from 'node:path';

// The build puts this file, as CommonJS, beside a bundle of each package of TensorFlow.js. Once it is loaded, every
// `require` of such a package in this thread gets that bundle. So an add-on such as a native binding registers its back
// end with our engine, whether or not it has a copy of TensorFlow.js of its own.

const PACKAGE = /^@tensorflow\/([\w-]+)$/;

// eslint-disable-next-line @typescript-eslint/unbound-method
const requireInstalled = Module.prototype.require;

Module.prototype.require = function (this: Module, specifier: string): unknown {
  const name = PACKAGE.exec(specifier)?.[1];
  const bundle = name && join(__dirname, `${name}.cjs`);
  if (!bundle || !existsSync(bundle)) return requireInstalled.call(this, specifier);
  return withoutWarnings(() => requireInstalled.call(this, bundle));
};

/** If the user's program has loaded its own copy first, ours joins that engine, and would warn of each kernel in it. */
function withoutWarnings(load: () => unknown): unknown {
  const { warn } = console;
  console.warn = () => {};
  try {
    return load();
  } finally {
    console.warn = warn;
  }
}
