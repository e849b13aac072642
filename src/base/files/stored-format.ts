import { describeAt, errorAt, InputError } from '../input-error.js';
import { orElse } from '../or-else.js';

/** A versioned JSON document, in which typed arrays stand as little-endian base64. */
export interface StoredFormat<T> {
  readonly name: string;
  encode(value: T): string;
  decode(text: string, file: string): T;
}

/** A later release wrote the file, so it must not be treated as damaged. */
export class NewerFormat extends InputError {}

const ARRAY_TYPES = { u8: Uint8Array, i32: Int32Array, f32: Float32Array, f64: Float64Array };

/** It writes `version`, and reads the earlier ones too, as they are. So a new version may only add to them. */
export function storedFormat<T extends object>(name: string, version: number, hasArrays = true): StoredFormat<T> {
  const format = `mbqp-${name}`;
  const parse = (text: string): Record<string, unknown> => ({
    ...((hasArrays ? unpackArrays(JSON.parse(text)) : JSON.parse(text)) as object),
  });
  return {
    name,
    encode: (value) => `${JSON.stringify({ format, version, ...value }, hasArrays ? packArray : undefined)}\n`,
    decode(text, file) {
      const parsed = orElse(undefined, () => parse(text));
      if (!parsed) throw errorAt({ file }, `is not an mbqp ${name} file, or is damaged`);
      const { format: foundFormat, version: found, ...value } = parsed;
      if (foundFormat !== format) throw errorAt({ file }, `is not an mbqp ${name} file`);
      const isVersion = typeof found === 'number' && Number.isInteger(found) && found >= 1;
      if (isVersion && found <= version) return value as T;
      const cause = `has ${name} format version ${JSON.stringify(found)}; this release reads ${version}. Upgrade mbqp.`;
      throw isVersion ? new NewerFormat(describeAt({ file }, cause)) : errorAt({ file }, cause);
    },
  };
}

/** For documents without typed arrays, which are several times quicker when none is looked for. */
export function plainFormat<T extends object>(name: string, version: number): StoredFormat<T> {
  return storedFormat(name, version, false);
}

function packArray(_key: string, value: unknown): unknown {
  if (!ArrayBuffer.isView(value)) return value;
  const $array = Object.entries(ARRAY_TYPES).find(([, type]) => value instanceof type)?.[0];
  return { $array, base64: Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('base64') };
}

function unpackArrays(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const fields = value as Record<string, unknown>;
  if (typeof fields.$array === 'string' && typeof fields.base64 === 'string') {
    const aligned = new Uint8Array(Buffer.from(fields.base64, 'base64'));
    return new ARRAY_TYPES[fields.$array as keyof typeof ARRAY_TYPES](aligned.buffer);
  }
  for (const key of Object.keys(fields)) fields[key] = unpackArrays(fields[key]);
  return fields;
}
