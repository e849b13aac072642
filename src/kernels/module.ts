import { setFlagsFromString } from 'node:v8';
import { makeRoomUnderCap, PAGE, pagesOf, withAdviceOnCap } from '../base/address-space.js';

export function compile(base64: string): WebAssembly.Module {
  const binary = Buffer.from(base64, 'base64');
  // Some kernels use relaxed SIMD, such as fused multiply-adds, which Node has by default only from version 22 on.
  if (!WebAssembly.validate(binary)) setFlagsFromString('--experimental-wasm-relaxed-simd');
  return new WebAssembly.Module(binary);
}

/** Under a cap on virtual memory, the kernel's memory reserves no more than its `maximum`. */
export function instantiate<Exports>(module: WebAssembly.Module, pages: WebAssembly.MemoryDescriptor): Exports {
  makeRoomUnderCap();
  try {
    return new WebAssembly.Instance(module, { env: { memory: new WebAssembly.Memory(pages) } }).exports as Exports;
  } catch (error) {
    throw withAdviceOnCap(error);
  }
}

/** The addresses of named lists in a kernel's memory, and views of each. */
interface Allocation<Name extends string> {
  readonly exports: object;
  readonly buffer: ArrayBuffer;
  readonly at: Record<Name, number>;
  readonly ints: (name: Name) => Int32Array;
  readonly floats: (name: Name) => Float32Array;
  readonly doubles: (name: Name) => Float64Array;
}

/** Starts a kernel whose memory holds lists of so many 32-bit words. */
export function allocate<Name extends string>(
  module: WebAssembly.Module,
  words: Record<Name, number>,
): Allocation<Name> {
  const at = {} as Record<Name, number>;
  let next = PAGE;
  for (const name of Object.keys(words) as Name[]) {
    at[name] = next;
    next += 64 * Math.ceil(words[name] / 16);
  }
  const pages = pagesOf(next + PAGE);
  const exports = instantiate<{ memory: WebAssembly.Memory }>(module, { initial: pages, maximum: pages });
  const { buffer } = exports.memory;
  return {
    exports,
    buffer,
    at,
    ints: (name) => new Int32Array(buffer, at[name], words[name]),
    floats: (name) => new Float32Array(buffer, at[name], words[name]),
    doubles: (name) => new Float64Array(buffer, at[name], words[name] / 2),
  };
}
