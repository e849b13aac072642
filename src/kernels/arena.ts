import { network } from '#kernels';
import { PAGE } from '../base/address-space.js';
import { copyBytes, instantiate } from './module.js';

type KernelName =
  | `${'terms' | 'edges'}${'Forward' | 'Backward'}`
  | `${'sigmoid' | 'standardise' | 'throughRows'}${'' | 'Backward'}`
  | ('dense' | 'addProduct' | 'addLayerGradients' | 'maskByOutput' | 'transpose')
  | ('blend' | 'mapRows' | 'copyColumns' | 'addColumns' | 'sumOver' | 'sumBothWays')
  | ('addUpdate' | 'normaliseSum' | 'normaliseBackward' | 'addMoments' | 'respond');

type Exports = { memory: WebAssembly.Memory } & Record<KernelName, (...addresses: number[]) => void>;

let kernels: Exports | undefined;

/** The memory that the network's kernels have needed so far on this thread. */
export function kernelMemoryBytes(): number {
  return kernels?.memory.buffer.byteLength ?? 0;
}

/** A bump allocator over the memory of the network's kernels. A new arena overwrites the last one. */
export class Arena {
  readonly kernels = (kernels ??= instantiate<Exports>(network, { initial: 1 }));
  private next = PAGE;

  zeros(length: number): number {
    const address = this.reserve(length);
    this.view(address, length).fill(0);
    return address;
  }

  place(values: Float32Array | Int32Array | Float64Array): number {
    const address = this.reserve(values.byteLength / 4);
    copyBytes(values, this.kernels.memory.buffer, address);
    return address;
  }

  read(address: number, length: number): Float32Array {
    return this.view(address, length).slice();
  }

  readDoubles(address: number, length: number): Float64Array {
    return new Float64Array(this.kernels.memory.buffer, address, length).slice();
  }

  /** Valid only until the next allocation, which may grow the memory. */
  view(address: number, length: number): Float32Array {
    return new Float32Array(this.kernels.memory.buffer, address, length);
  }

  /** Frees all that `work` allocates. */
  borrow<Result>(work: () => Result): Result {
    const { next } = this;
    const result = work();
    this.next = next;
    return result;
  }

  /** Uninitialised room for `length` floats. */
  reserve(length: number): number {
    const { memory } = this.kernels;
    const address = this.next;
    this.next += 64 * Math.ceil(length / 16);
    if (this.next > memory.buffer.byteLength) memory.grow(Math.ceil((this.next - memory.buffer.byteLength) / PAGE));
    return address;
  }
}
