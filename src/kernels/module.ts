import { setFlagsFromString } from 'node:v8';
import { makeRoomUnderCap, mostPagesFor, PAGE, pagesOf, withAdviceOnMemory } from '../base/address-space.js';

// The inner loops are kernels because in JavaScript the search's chains took 2 to 2.6 times as long, and the active set's
// pivots three times as long.

const compiled = new Map<string, WebAssembly.Module>();

function compile(base64: string): WebAssembly.Module {
  const binary = Buffer.from(base64, 'base64');
  // Some kernels use relaxed SIMD, such as fused multiply-adds, which Node has by default only from version 22 on.
  if (!WebAssembly.validate(binary)) setFlagsFromString('--experimental-wasm-relaxed-simd');
  return new WebAssembly.Module(binary);
}

/** Under a cap on virtual memory, the kernel's memory reserves no more than its `maximum`. */
export function instantiate<Exports>(base64: string, pages: WebAssembly.MemoryDescriptor): Exports {
  const module = compiled.get(base64) ?? compile(base64);
  compiled.set(base64, module);
  makeRoomUnderCap();
  try {
    return new WebAssembly.Instance(module, { env: { memory: new WebAssembly.Memory(pages) } }).exports as Exports;
  } catch (error) {
    throw withAdviceOnMemory(error);
  }
}

/** An instance whose memory grows as it needs. */
export interface Loan<Exports> {
  readonly exports: Exports;
  /** Releases the instance for reuse. It must not be used afterwards. */
  readonly giveBack: () => void;
}

/** Instantiating costs more than most small solves, so the last instance of each kernel that was given back is reused. */
const spares = new Map<string, { loan: Loan<unknown>; mostPages: number }>();

/** An instance whose memory has room for so many bytes, even under a cap on virtual memory. */
export function borrow<Exports>(base64: string, bytes: number): Loan<Exports> {
  const spare = spares.get(base64);
  spares.delete(base64);
  if (spare && spare.mostPages >= pagesOf(bytes)) return spare.loan as Loan<Exports>;
  const mostPages = mostPagesFor(bytes);
  const loan: Loan<Exports> = {
    exports: instantiate(base64, { initial: 1, maximum: mostPages }),
    giveBack() {
      spares.set(base64, { loan, mostPages });
    },
  };
  return loan;
}

/** Names the addresses in a list that a kernel has written. */
export function addressesAt<Name extends string>(
  memory: WebAssembly.Memory,
  list: number,
  names: readonly Name[],
): Record<Name, number> {
  const addresses = new Uint32Array(memory.buffer, list >>> 0, names.length);
  const at = {} as Record<Name, number>;
  names.forEach((name, k) => {
    at[name] = addresses[k];
  });
  return at;
}

/** A kernel's instance, with the address and views of each named array in its memory. */
interface Allocation<Name extends string> {
  readonly exports: object;
  readonly at: Record<Name, number>;
  readonly ints: (name: Name) => Int32Array;
  readonly floats: (name: Name) => Float32Array;
  readonly doubles: (name: Name) => Float64Array;
  /** The address of the kernel's `Layout`, which holds the header and then the arrays' addresses. */
  readonly layout: number;
}

/** An array's first contents, or the number of 32-bit words of one that starts as zeros. */
type Contents = number | Int32Array | Float32Array | Float64Array;

/** Starts a kernel with these arrays in a memory of its own. Their order must be that of its `Layout` class. */
export function allocate<Name extends string>(
  base64: string,
  header: Iterable<number>,
  arrays: Record<Name, Contents>,
): Allocation<Name> {
  const entries = Object.entries(arrays) as [Name, Contents][];
  const wordsOf = (contents: Contents): number => (typeof contents === 'number' ? contents : contents.byteLength / 4);
  const at = {} as Record<Name, number>;
  let next = PAGE;
  for (const [name, contents] of entries) {
    at[name] = next;
    next += 64 * Math.ceil(wordsOf(contents) / 16);
  }
  const pages = pagesOf(next + PAGE);
  const exports = instantiate<{ memory: WebAssembly.Memory }>(base64, { initial: pages, maximum: pages });
  const { buffer } = exports.memory;
  for (const [name, contents] of entries) if (typeof contents !== 'number') copyBytes(contents, buffer, at[name]);
  new Int32Array(buffer, next).set([...header, ...Object.values<number>(at)]);
  return {
    exports,
    at,
    ints: (name) => new Int32Array(buffer, at[name], wordsOf(arrays[name])),
    floats: (name) => new Float32Array(buffer, at[name], wordsOf(arrays[name])),
    doubles: (name) => new Float64Array(buffer, at[name], wordsOf(arrays[name]) / 2),
    layout: next,
  };
}

export function copyBytes({ buffer, byteOffset, byteLength }: ArrayBufferView, to: ArrayBuffer, address: number): void {
  new Uint8Array(to).set(new Uint8Array(buffer, byteOffset, byteLength), address);
}
