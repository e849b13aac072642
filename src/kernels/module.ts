import { setFlagsFromString } from 'node:v8';

export const PAGE = 65536;

export function compile(base64: string): WebAssembly.Module {
  const binary = Buffer.from(base64, 'base64');
  // Some kernels use relaxed SIMD, such as fused multiply-adds, which Node has by default only from version 22 on.
  if (!WebAssembly.validate(binary)) setFlagsFromString('--experimental-wasm-relaxed-simd');
  return new WebAssembly.Module(binary);
}

/** The addresses of named lists in a kernel's memory, and views of each. */
interface Allocation<Name extends string> {
  readonly buffer: ArrayBuffer;
  readonly at: Record<Name, number>;
  readonly ints: (name: Name) => Int32Array;
  readonly floats: (name: Name) => Float32Array;
  readonly doubles: (name: Name) => Float64Array;
}

/** Grows a new memory to hold lists of so many 32-bit words. */
export function allocate<Name extends string>(
  memory: WebAssembly.Memory,
  words: Record<Name, number>,
): Allocation<Name> {
  const at = {} as Record<Name, number>;
  let next = PAGE;
  for (const name of Object.keys(words) as Name[]) {
    at[name] = next;
    next += 64 * Math.ceil(words[name] / 16);
  }
  memory.grow(Math.ceil(next / PAGE));
  const { buffer } = memory;
  return {
    buffer,
    at,
    ints: (name) => new Int32Array(buffer, at[name], words[name]),
    floats: (name) => new Float32Array(buffer, at[name], words[name]),
    doubles: (name) => new Float64Array(buffer, at[name], words[name] / 2),
  };
}
