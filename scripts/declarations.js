import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import typescript from 'typescript';

/** Writes the types of a module of src/ and of all that they name. Each file is read alone, which is quick. */
export function writeDeclarations(root, module, done = new Set()) {
  if (done.size === done.add(module).size) return;
  const source = readFileSync(join(root, 'src', `${module}.ts`), 'utf8');
  const { outputText, diagnostics } = typescript.transpileDeclaration(source, { reportDiagnostics: true });
  if (diagnostics.length > 0) throw new Error(`src/${module}.ts: ${diagnostics[0].messageText}`);
  const file = join(root, 'dist/types', `${module}.d.ts`);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, outputText);
  for (const [, path] of outputText.matchAll(/ from '(\..*)\.js';/g))
    writeDeclarations(root, posix.join(posix.dirname(module), path), done);
}
