import { Tape, type Matrix } from '../../kernels/tape.js';
import type { Architecture } from '../architecture.js';
import { BIPARTITE_FEATURES, type BipartiteGraph } from '../graphs/bipartite-graph.js';
import { MIN_VARIANCE } from './matrix-ops.js';
import { asFirstColumn, firstColumn, PlacedWeights } from './placed-weights.js';
import type { Weights } from './weights.js';

export interface BipartiteNetwork {
  readonly architecture: Extract<Architecture, { graph: 'bipartite' }>;
  readonly weights: Weights;
}

const COLUMNS = BIPARTITE_FEATURES.variables.length;
/** The feature that marks a fixed binary. */
const MARK = 2;

/**
 * A recurrent network on one graph. Each step is a few rounds from the variables to the rows and back. It goes on from
 * the variables' states after the last step, so a dive of many steps sees far along the rows, though each step is short.
 * It lives in the kernels' memory, until another network runs.
 */
export class BipartiteRun {
  private readonly tape: Tape;
  private readonly weights: PlacedWeights;
  private readonly features: Matrix;
  private readonly rowEmbeddings: Matrix;
  private readonly throughRows: ReturnType<Tape['rowPassage']>;
  private readonly toNeighbours: ((sources: Matrix) => Matrix) | undefined;
  private state: Matrix;
  private output: Matrix | undefined;

  /** One that is recorded takes one step, from the given state or else the first, and can then be differentiated. */
  constructor(
    private readonly network: BipartiteNetwork,
    { variableCount, variableFeatures, rowFeatures, rows, terms }: BipartiteGraph,
    { isRecorded = false, state }: { isRecorded?: boolean; state?: Float32Array } = {},
  ) {
    const { width } = network.architecture;
    const tape = new Tape(isRecorded);
    this.tape = tape;
    this.weights = new PlacedWeights(tape, network.weights, width);
    this.features = tape.constant(variableFeatures, variableCount);
    const ofRows = tape.constant(rowFeatures, rows.start.length - 1, BIPARTITE_FEATURES.rows.length);
    this.rowEmbeddings = this.linear('rows.embedding', ofRows);
    this.throughRows = tape.rowPassage(rows);
    this.toNeighbours = terms.from.length > 0 ? tape.summation(terms, variableCount, 'sumBothWays') : undefined;
    this.state = state ? tape.constant(state, variableCount) : tape.zeroMatrix(variableCount, width);
  }

  /** The next steps see that these binaries are fixed, at their rounded values in x. */
  fix(variables: readonly number[], x: Float64Array): void {
    const features = this.tape.viewOf(this.features);
    for (const variable of variables) features[variable * COLUMNS + Math.round(x[variable])] = MARK;
  }

  /** A logit for each variable. Those of continuous variables and fixed binaries are meaningless. */
  step(): Float32Array {
    const { tape, weights } = this;
    this.state = tape.borrow(() => tape.normaliseSum(this.state, this.linear('variables.embedding', this.features)));
    for (let round = 0; round < this.network.architecture.rounds; round++) {
      const name = `round${round}`;
      this.state = tape.borrow(() => {
        const messages = this.linear(`${name}.message`, this.state);
        const ofRows = this.throughRows(messages, this.rowEmbeddings, weights.matrix(`${name}.factors`));
        return tape.addUpdate(this.state, this.withProducts(name, ofRows, messages), weights.layer(`${name}.state`));
      });
    }
    return tape.borrow(() => {
      this.output = this.linear('head.output', this.state);
      return firstColumn(tape.viewOf(this.output));
    });
  }

  /** The variables' states after the last step. */
  stateValues(): Float32Array {
    return this.tape.valuesOf(this.state);
  }

  /** From the gradient of the recorded step's logits to that of the weights. */
  backward(dLogits: Float32Array): Weights {
    this.tape.backward(this.output as Matrix, asFirstColumn(dLogits));
    return this.weights.gradients();
  }

  private withProducts(name: string, ofRows: Matrix, messages: Matrix): Matrix {
    const { tape, toNeighbours } = this;
    if (!toNeighbours) return ofRows;
    const sums = toNeighbours(messages);
    const both = tape.join([sums, tape.standardise(sums, MIN_VARIANCE)]);
    return tape.blend(ofRows, 1, this.linear(`${name}.products`, both), 0);
  }

  private linear(name: string, input: Matrix): Matrix {
    return this.tape.dense(input, this.weights.layer(name), false);
  }
}
