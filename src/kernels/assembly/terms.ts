// The embedding of the quadratic terms (the paper's Q nodes) and rounds 1 and 2, fused into one op. Nothing later reads
// a term's embedding, so terms are processed in tiles that fit the CPU's cache, and the backward pass recomputes them.
import {
  addEdge,
  addEdgeBackward,
  addEdgeGradients,
  Call,
  clearSoftmax,
  dotByHead,
  logistic,
  normalise,
  perHead,
  prepareBackward,
  score,
  setShape,
  softmaxSize,
} from './attention';
import { addLiveGradients, liveBackward, liveForward, LiveLayer, liveLayerAt, TILE } from './live-layer';
import { addLayerGradients, addRows, dense, maskByOutput } from './matrix';

/** Four features for each term. */
const FEATURES: usize = 16;

/** The addresses of the op's inputs, or of their gradients: those of `TERM_INPUTS` in order, and then `skipWeights`. */
@unmanaged
class Inputs {
  hiddenWeights: usize;
  hiddenBias: usize;
  embeddingWeights: usize;
  embeddingBias: usize;
  inwardMessages: usize;
  inwardTargetWeights: usize;
  inwardTargetBias: usize;
  inwardAttention: usize;
  outwardMessageWeights: usize;
  outwardMessageBias: usize;
  outwardTargets: usize;
  outwardAttention: usize;
  /** The weights of a skip connection from the features to the embedding. */
  skipWeights: usize;
}

// One row for each term of the tile, in the order they are computed.
let features: usize, hidden: usize, embedding: usize, target: usize, firstWeight: usize, updated: usize, message: usize;
let dMessage: usize, dUpdated: usize, dTarget: usize, dHidden: usize, dAttention: usize;
let embeddingLayer = changetype<LiveLayer>(0);
let targetLayer = embeddingLayer;
let messageLayer = embeddingLayer;

export function termsForward(call: Call<Inputs>): void {
  const width = call.width;
  const inputs = call.inputs;
  layOut(call);
  clearSoftmax(call.softmax, call.out, call.nodes);
  for (let start: usize = 0; start < call.links; start += TILE) {
    const count = computeTile(call, start);
    for (let term: usize = 0; term < count; term++) {
      for (let end = 0; end < 2; end++) {
        const node = load<usize>((end ? call.to : call.from) + (start + term) * 4);
        const own = node * width;
        const softmax = call.softmax + node * softmaxSize();
        addEdge(message + term * width, inputs.outwardTargets + own, inputs.outwardAttention, softmax, call.out + own);
      }
    }
  }
  normalise(call.softmax, call.out, call.nodes);
}

export function termsBackward(call: Call<Inputs>, dOut: usize, gradients: Inputs): void {
  const width = call.width;
  layOut(call);
  prepareBackward(call.softmax, call.out, dOut, call.nodes);
  for (let start: usize = 0; start < call.links; start += TILE) {
    const count = computeTile(call, start);
    // Rows past the last term keep a zero gradient, and so add nothing.
    memory.fill(dMessage, 0, dAttention + 2 * width - dMessage);

    outwardBackward(call, start, count, dOut, gradients);
    liveBackward(messageLayer, dMessage, dUpdated);
    addRows(gradients.outwardMessageBias, dMessage, TILE, width);
    maskByOutput(dUpdated, updated, TILE * width);

    inwardBackward(call, start, count, gradients);
    // Through the residual connection, the embedding's gradient starts as that of the updated node.
    const dEmbedding = dUpdated;
    liveBackward(targetLayer, dTarget, dEmbedding);
    addRows(gradients.inwardTargetBias, dTarget, TILE, width);
    maskByOutput(dEmbedding, embedding, TILE * width);

    liveBackward(embeddingLayer, dEmbedding, dHidden);
    addLayerGradients(gradients.skipWeights, gradients.embeddingBias, features, dEmbedding, TILE, FEATURES, width);
    maskByOutput(dHidden, hidden, TILE * width);
    addLayerGradients(gradients.hiddenWeights, gradients.hiddenBias, features, dHidden, TILE, FEATURES, width);

    // Summing by tile first keeps single precision accurate over many terms.
    addRows(gradients.outwardAttention, dAttention, 1, width);
    addRows(gradients.inwardAttention, dAttention + width, 1, width);
  }
  addLiveGradients(messageLayer, gradients.outwardMessageWeights);
  addLiveGradients(targetLayer, gradients.inwardTargetWeights);
  addLiveGradients(embeddingLayer, gradients.embeddingWeights);
}

/** Takes at most 17 tiles and 9 square matrices of scratch memory. */
function layOut(call: Call<Inputs>): void {
  const tile = TILE * call.width;
  setShape(call.width, call.heads);
  features = call.scratch;
  hidden = features + TILE * FEATURES;
  embedding = hidden + tile;
  target = embedding + tile;
  firstWeight = target + tile;
  updated = firstWeight + TILE * perHead;
  message = updated + tile;
  dMessage = message + tile;
  dUpdated = dMessage + tile;
  dTarget = dUpdated + tile;
  dHidden = dTarget + tile;
  dAttention = dHidden + tile;
  const inputs = call.inputs;
  const width = call.width;
  embeddingLayer = liveLayerAt(dAttention + 2 * width, inputs.embeddingWeights, width);
  targetLayer = liveLayerAt(embeddingLayer.end, inputs.inwardTargetWeights, width);
  messageLayer = liveLayerAt(targetLayer.end, inputs.outwardMessageWeights, width);
}

/** Embeds the tile's terms, runs round 1, and computes their messages for round 2. Returns the number of terms. */
function computeTile(call: Call<Inputs>, start: usize): usize {
  const width = call.width;
  const inputs = call.inputs;
  const count = min(TILE, call.links - start);
  memory.copy(features, call.features + start * FEATURES, count * FEATURES);
  dense(hidden, features, inputs.hiddenWeights, inputs.hiddenBias, TILE, FEATURES, width, true);
  dense(embedding, features, inputs.skipWeights, inputs.embeddingBias, TILE, FEATURES, width, false);
  liveForward(embeddingLayer, embedding, hidden, embedding, width, true);
  liveForward(targetLayer, target, embedding, inputs.inwardTargetBias, 0, false);
  const zero = f32x4.splat(0);
  for (let term: usize = 0; term < count; term++) {
    const row = term * width;
    const first = inputs.inwardMessages + load<usize>(call.from + (start + term) * 4) * width;
    const second = inputs.inwardMessages + load<usize>(call.to + (start + term) * 4) * width;
    for (let group: usize = 0; group < perHead; group += 16) {
      // A softmax over two neighbours is the sigmoid of their difference.
      const firstScore = score(first, target + row, inputs.inwardAttention, group);
      const lead = f32x4.sub(firstScore, score(second, target + row, inputs.inwardAttention, group));
      const weight = inline.always(logistic(lead));
      v128.store(firstWeight + term * perHead + group, weight);
      for (let at = group; at < width; at += perHead) {
        const other = v128.load(second + at);
        const mean = f32x4.add(other, f32x4.mul(weight, f32x4.sub(v128.load(first + at), other)));
        v128.store(updated + row + at, f32x4.pmax(f32x4.add(v128.load(embedding + row + at), mean), zero));
      }
    }
  }
  liveForward(messageLayer, message, updated, inputs.outwardMessageBias, 0, false);
  return count;
}

function outwardBackward(call: Call<Inputs>, start: usize, count: usize, dOut: usize, gradients: Inputs): void {
  const width = call.width;
  for (let term: usize = 0; term < count; term++) {
    for (let end = 0; end < 2; end++) {
      const node = load<usize>((end ? call.to : call.from) + (start + term) * 4);
      addEdgeBackward(
        message + term * width,
        call.inputs.outwardTargets + node * width,
        call.inputs.outwardAttention,
        call.softmax + node * softmaxSize(),
        dOut + node * width,
        dMessage + term * width,
        gradients.outwardTargets + node * width,
        dAttention,
      );
    }
  }
}

function inwardBackward(call: Call<Inputs>, start: usize, count: usize, gradients: Inputs): void {
  const width = call.width;
  const messages = call.inputs.inwardMessages;
  for (let term: usize = 0; term < count; term++) {
    const row = term * width;
    const first = load<usize>(call.from + (start + term) * 4) * width;
    const second = load<usize>(call.to + (start + term) * 4) * width;
    for (let group: usize = 0; group < perHead; group += 16) {
      const weight = v128.load(firstWeight + term * perHead + group);
      const otherWeight = f32x4.sub(f32x4.splat(1), weight);
      const dWeight = f32x4.sub(
        dotByHead(messages + first, dUpdated + row, group),
        dotByHead(messages + second, dUpdated + row, group),
      );
      const dLead = f32x4.mul(f32x4.mul(weight, otherWeight), dWeight);
      for (let end = 0; end < 2; end++) {
        const node = end ? second : first;
        addEdgeGradients(
          messages + node,
          target + row,
          call.inputs.inwardAttention,
          group,
          end ? otherWeight : weight,
          end ? f32x4.neg(dLead) : dLead,
          dUpdated + row,
          gradients.inwardMessages + node,
          dTarget + row,
          dAttention + width,
        );
      }
    }
  }
}
