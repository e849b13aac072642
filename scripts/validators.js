import { Ajv } from 'ajv';
import standaloneCode from 'ajv/dist/standalone/index.js';
import { build } from 'esbuild';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { packageOptions } from './bundled-packages.js';

const SCHEMAS = `
import { schemasOf } from './src/runner/spec/schema.ts';
import { catalog } from './stages/catalog/catalog.ts';
export default await schemasOf(catalog);`;

/** Compiles the schemas of our own stages ahead, as loading and running Ajv would be a fifth of a short run. */
export async function writeValidators(root) {
  const common = { bundle: true, platform: 'node', format: 'esm' };
  const scratch = join(root, 'dist/schemas');
  const entry = (contents) => ({ stdin: { contents, resolveDir: root } });
  await build({ ...common, ...packageOptions(root), ...entry(SCHEMAS), splitting: true, outdir: scratch });
  const { default: schemas } = await import(pathToFileURL(join(scratch, 'stdin.js')));
  rmSync(scratch, { recursive: true });

  const ajv = new Ajv({ allowUnionTypes: true, strictTypes: false, messages: false, code: { source: true } });
  const texts = [...new Set(schemas.map((schema) => JSON.stringify(schema)))];
  texts.forEach((text, index) => ajv.addSchema(JSON.parse(text), `v${index}`));
  const code = standaloneCode(ajv, Object.fromEntries(texts.map((_, index) => [`v${index}`, `v${index}`])));
  const contents = `
    const compiled = {};
    ((exports) => { ${code} })(compiled);
    export const validators = new Map(${JSON.stringify(texts)}.map((text, index) => [text, compiled['v' + index]]));`;
  await build({ ...common, ...entry(contents), minify: true, outfile: join(root, 'dist/validators.js') });
}
