import { network } from '#kernels';

type Exports = { memory: WebAssembly.Memory } & Record<
  `${'terms' | 'edges'}${'Forward' | 'Backward'}` | 'weightedSums',
  (...addresses: number[]) => void
>;

const PAGE = 65536;

let kernels: Exports | undefined;

/** The memory that the network's kernels have needed so far on this thread. */
export function kernelMemoryBytes(): number {
  return kernels?.memory.buffer.byteLength ?? 0;
}

/** The kernels' memory, handed out from the start again for each call. */
export class Arena {
  readonly kernels = (kernels ??= instantiate());
  private next = PAGE;

  zeros(length: number): number {
    const address = this.reserve(length);
    new Float32Array(this.kernels.memory.buffer, address, length).fill(0);
    return address;
  }

  place(values: Float32Array | Int32Array): number {
    const address = this.reserve(values.length);
    new Uint8Array(this.kernels.memory.buffer).set(
      new Uint8Array(values.buffer, values.byteOffset, values.byteLength),
      address,
    );
    return address;
  }

  read(address: number, length: number): Float32Array {
    return new Float32Array(this.kernels.memory.buffer, address, length).slice();
  }

  private reserve(length: number): number {
    const { memory } = this.kernels;
    const address = this.next;
    this.next += 64 * Math.ceil(length / 16);
    if (this.next > memory.buffer.byteLength) memory.grow(Math.ceil((this.next - memory.buffer.byteLength) / PAGE));
    return address;
  }
}

function instantiate(): Exports {
  return new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(network, 'base64'))).exports as Exports;
}
