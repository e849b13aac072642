import highsModule, { type Highs, type Model } from 'highs';
import { InputError, messageOf } from '../../base/input-error.js';
import { serve } from '../../base/workers.js';
import type { Proof } from '../../problem/incumbents.js';
import type { HighsEvents, HighsWorker, LinearModel, MilpJob, MilpResult } from './protocol.js';

// The package's types describe its CommonJS build; its ES module exports the loader itself.
const loadModule = highsModule as unknown as typeof highsModule.default;

const FEASIBLE_SOLUTION = 2;
const NO_POINT = {
  proof: undefined,
  x: new Float64Array(),
  reducedCosts: new Float64Array(),
  prices: new Float64Array(),
};

// Its log is read through a callback, never from the console.
const loading = loadModule({ print: () => {} });

serve<HighsWorker, HighsEvents>((emit) => {
  let program: Model | undefined;
  const events: HighsEvents = {
    solution: (x) => emit('solution', x),
    bound: (value) => emit('bound', value),
    log: (line) => emit('log', line),
  };
  return {
    version: async () => (await loading).version.string,
    solveMilp: async (job) => solveMilp(await loading, job, events),
    async minimise(cost, seconds, model) {
      const highs = await loading;
      if (model) {
        program?.dispose();
        program = undefined;
        program = createModel(highs, model, false);
      }
      if (!program) return NO_POINT;
      program.changeColsCost({ kind: 'range', from: 0, to: cost.length - 1 }, cost);
      // HiGHS counts its time limit over all the runs of a model.
      program.zeroAllClocks();
      program.options.set('time_limit', seconds);
      // The raw call reports numerical trouble as a status, where the plain one throws.
      program.raw.run();
      const proof = proofOf(highs, program);
      if (proof !== 'optimal') return { ...NO_POINT, proof };
      const { colValue, colDual, rowDual } = program.getSolution();
      return { proof, x: colValue, reducedCosts: colDual, prices: rowDual };
    },
  };
});

function solveMilp(highs: Highs, job: MilpJob, events: HighsEvents): MilpResult {
  const { callbackType, modelStatus } = highs.constants;
  const isMip = job.model.isDiscrete.includes(1);
  const model = createModel(highs, job.model, isMip);
  if (!model) {
    events.log('HiGHS refused the numbers of this model');
    return { proof: undefined, nodes: 0 };
  }
  try {
    configure(model, job);
    if (job.start) model.setSolution({ indices: Int32Array.from(job.start.keys()), values: job.start });
    const report = ({ data }: { data: { mip_solution?: Float64Array; mip_dual_bound?: number } }): undefined => {
      if (data.mip_solution) events.solution(data.mip_solution);
      if (data.mip_dual_bound !== undefined) events.bound(data.mip_dual_bound);
    };
    try {
      model.run({
        [callbackType.mipImprovingSolution]: report,
        ...(job.isLogged && {
          [callbackType.logging]: ({ message }): undefined => {
            events.log(message.trimEnd());
          },
        }),
      });
    } catch (error) {
      // Numerical trouble ends a solve with what it has found, and proves nothing.
      if (!(error instanceof highs.errors.HighsError)) throw error;
      events.log(messageOf(error));
      return { proof: undefined, nodes: 0 };
    }
    const nodes = isMip ? Number(model.info.get('mip_node_count')) : 0;
    if (model.getModelStatus() === modelStatus.unboundedOrInfeasible)
      return { proof: 'infeasible-or-unbounded', nodes };
    // An LP, or a problem that presolve finishes, calls nothing back.
    if (model.info.get('primal_solution_status') === FEASIBLE_SOLUTION) events.solution(model.getSolution().colValue);
    const bound = isMip ? Number(model.info.get('mip_dual_bound')) : NaN;
    return { proof: proofOf(highs, model), bound: Number.isFinite(bound) ? bound : undefined, nodes };
  } finally {
    model.dispose();
  }
}

function configure(model: Model, { options, parameters, isLogged }: MilpJob): void {
  model.options.set(options);
  for (const [name, value] of Object.entries(parameters)) {
    try {
      model.options.set(name, value);
    } catch (error) {
      throw new InputError(`highs refused the parameter ${name} = ${value}: ${messageOf(error)}`);
    }
  }
  if (isLogged) model.options.set({ log_to_console: true, output_flag: true });
}

/** A silent model, which the caller disposes of. Nothing if HiGHS refuses it, as for a lower bound of 1e20. */
function createModel(highs: Highs, { rows, ...columns }: LinearModel, isMip: boolean): Model | undefined {
  const numCols = columns.linear.length;
  const numRows = rows.lower.length;
  const model = highs.createModel();
  try {
    // By default it refuses a coefficient of 1e15. What it says of such a model is not trusted, but may hold a solution.
    model.options.set({ output_flag: false, large_matrix_value: Number.MAX_VALUE });
    model.passModel({
      numCols,
      numRows,
      offset: columns.constant,
      colCost: columns.linear,
      colLower: columns.lower,
      colUpper: columns.upper,
      rowLower: rows.lower,
      rowUpper: rows.upper,
      matrix: { format: 'csr', numRows, numCols, starts: rows.start, indices: rows.index, values: rows.value },
      ...(isMip && { integrality: Int32Array.from(columns.isDiscrete) }),
    });
    return model;
  } catch (error) {
    model.dispose();
    if (error instanceof highs.errors.HighsError) return undefined;
    throw error;
  }
}

function proofOf(highs: Highs, model: Model): Proof {
  const { optimal, infeasible, unbounded } = highs.constants.modelStatus;
  const proofs: Record<number, Proof> = { [optimal]: 'optimal', [infeasible]: 'infeasible', [unbounded]: 'unbounded' };
  return proofs[model.getModelStatus()];
}
