import { setFlagsFromString } from 'node:v8';

export const PAGE = 65536;

export function compile(base64: string): WebAssembly.Module {
  const binary = Buffer.from(base64, 'base64');
  // Some kernels use relaxed SIMD, such as fused multiply-adds, which Node has by default only from version 22 on.
  if (!WebAssembly.validate(binary)) setFlagsFromString('--experimental-wasm-relaxed-simd');
  return new WebAssembly.Module(binary);
}

/** Grows a new memory to hold lists of so many 32-bit words, and gives their addresses. */
export function allocate<Name extends string>(
  memory: WebAssembly.Memory,
  words: Record<Name, number>,
): { buffer: ArrayBuffer; at: Record<Name, number> } {
  const at = {} as Record<Name, number>;
  let next = PAGE;
  for (const name of Object.keys(words) as Name[]) {
    at[name] = next;
    next += 64 * Math.ceil(words[name] / 16);
  }
  memory.grow(Math.ceil(next / PAGE));
  return { buffer: memory.buffer, at };
}
