import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import typescript from 'typescript';
import { importRegistry } from './registries.js';

/** Writes the types of a module of src/ and of all that they name. Each file is read alone, which is quick. */
export async function writeDeclarations(root, module, done = new Set()) {
  if (done.has(module)) return;
  done.add(module);
  const source = `src/${module}.ts`;
  const text = module.endsWith('/registry') ? await declareNames(root, source) : declareExports(root, source);
  const file = join(root, 'dist/types', `${module}.d.ts`);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
  for (const [, path] of text.matchAll(/ from '(\..*)\.js';/g))
    await writeDeclarations(root, posix.join(posix.dirname(module), path), done);
}

function declareExports(root, source) {
  const text = readFileSync(join(root, source), 'utf8');
  const { outputText, diagnostics } = typescript.transpileDeclaration(text, { reportDiagnostics: true });
  if (diagnostics.length > 0) throw new Error(`${source}: ${diagnostics[0].messageText}`);
  return outputText;
}

/** Of a registry, users see only the names: the list SOLVER_NAMES gives the type SolverName, and so on. */
async function declareNames(root, source) {
  const lists = Object.entries(await importRegistry(root, source)).filter(([name]) => name.endsWith('_NAMES'));
  const declarations = lists.map(([list, names]) => {
    const words = list.slice(0, -1).split('_');
    const type = words.map((word) => word[0] + word.slice(1).toLowerCase()).join('');
    return `export type ${type} = ${names.map((name) => JSON.stringify(name)).join(' | ')};\n`;
  });
  return declarations.join('');
}
