// A square dense layer on a tile of inputs that come from a ReLU. A term has only four features, so about a third of
// the input channels are zero for every term. The layer multiplies only by the live channels: those seen above zero so
// far.
import { addRows, product } from './matrix';

export const TILE: usize = 32;
const TILE_BYTES: usize = 4 * TILE;

/** The header of the layer's memory, which must be zeroed. */
@unmanaged
export class LiveLayer {
  width: usize;
  weights: usize;
  count: usize;
  /** The offset of each live channel, in the order in which they were found. */
  channels: usize;
  /** A row with all bits set in the live channels. */
  isLive: usize;
  /** The tile's inputs, channel after channel. */
  inputs: usize;
  /** The weights of the live channels, their transpose, and their gradient. */
  rows: usize;
  columns: usize;
  dRows: usize;
  dInputs: usize;
  end: usize;
}

/** Takes 2 tiles, 3 square matrices and 4 rows of memory. */
export function liveLayerAt(address: usize, weights: usize, width: usize): LiveLayer {
  const layer = changetype<LiveLayer>(address);
  const square = width * (width >> 2);
  layer.width = width;
  layer.weights = weights;
  layer.channels = address + 64;
  layer.isLive = layer.channels + width;
  layer.inputs = layer.isLive + width;
  layer.rows = layer.inputs + TILE * width;
  layer.columns = layer.rows + square;
  layer.dRows = layer.columns + square;
  layer.dInputs = layer.dRows + square;
  layer.end = layer.dInputs + TILE * width;
  // `product` needs at least one live channel.
  markLive(layer, 0);
  return layer;
}

/** out = base + input · weights, rectified if asked. A bias is a base whose stride is 0. */
export function liveForward(
  layer: LiveLayer,
  out: usize,
  input: usize,
  base: usize,
  baseStride: usize,
  rectify: bool,
): void {
  const width = layer.width;
  findLiveChannels(layer, input);
  for (let place: usize = 0; place < layer.count; place++) {
    let from = input + load<usize>(layer.channels + (place << 2));
    for (let to = layer.inputs + place * TILE_BYTES, end = to + TILE_BYTES; to < end; to += 4, from += width) {
      store<u32>(to, load<u32>(from));
    }
  }
  const inputs = layer.inputs;
  const rows = layer.rows;
  const count = layer.count;
  const floor: f32 = rectify ? 0 : f32.NEGATIVE_INFINITY;
  inline.always(product(out, base, baseStride, inputs, 4, TILE_BYTES, rows, TILE, count, width, width, floor));
}

/** For the tile of the last `liveForward`. It adds nothing to `dInput` where a channel is zero throughout. */
export function liveBackward(layer: LiveLayer, dOut: usize, dInput: usize): void {
  const width = layer.width;
  const count = layer.count;
  const inputs = layer.inputs;
  const dRows = layer.dRows;
  const dInputs = layer.dInputs;
  const none = f32.NEGATIVE_INFINITY;
  inline.always(product(dRows, dRows, width, inputs, TILE_BYTES, 4, dOut, count, TILE, width, width, none));
  memory.fill(dInputs, 0, TILE * width);
  product(dInputs, dInputs, width, dOut, width, 4, layer.columns, TILE, width >> 2, count << 2, width, none);
  for (let place: usize = 0; place < count; place++) {
    let to = dInput + load<usize>(layer.channels + (place << 2));
    for (let from = dInputs + (place << 2), end = from + TILE * width; from < end; from += width, to += width) {
      store<f32>(to, load<f32>(to) + load<f32>(from));
    }
  }
}

/** Adds the gradients of the live channels' weights to `dWeights`, after the last tile. */
export function addLiveGradients(layer: LiveLayer, dWeights: usize): void {
  const width = layer.width;
  for (let place: usize = 0; place < layer.count; place++) {
    const channel = load<usize>(layer.channels + (place << 2)) >> 2;
    addRows(dWeights + channel * width, layer.dRows + place * width, 1, width);
  }
}

function findLiveChannels(layer: LiveLayer, input: usize): void {
  const width = layer.width;
  for (let column: usize = 0; column < width; column += 16) {
    const isLive = v128.load(layer.isLive + column);
    if (i32x4.all_true(isLive)) continue;
    let bits = i32x4.splat(0);
    for (let at = input + column, end = at + TILE * width; at < end; at += width) bits = v128.or(bits, v128.load(at));
    const found = i32x4.bitmask(i32x4.ne(v128.andnot(bits, isLive), i32x4.splat(0)));
    for (let lane = 0; lane < 4; lane++) if ((found >> lane) & 1) markLive(layer, column + 4 * lane);
  }
}

function markLive(layer: LiveLayer, offset: usize): void {
  const width = layer.width;
  const place = layer.count++;
  const row = layer.weights + (offset >> 2) * width;
  store<usize>(layer.channels + (place << 2), offset);
  store<i32>(layer.isLive + offset, -1);
  memory.copy(layer.rows + place * width, row, width);
  for (let at: usize = 0; at < width; at += 4) {
    store<f32>(layer.columns + (at >> 2) * width + (place << 2), load<f32>(row + at));
  }
}
