import { errorAt, messageOf } from '../src/base/input-error.js';
import type { JsonSchema } from '../src/base/options.js';
import type { Instance } from '../src/families/family.js';
import { faultInModel, type Model } from '../src/learning/model.js';
import { samplesInBits, type Samples } from '../src/learning/samples.js';
import { checkClaims } from '../src/methods/claimed-solutions.js';
import type { Relaxation } from '../src/methods/common/relaxation.js';
import type { Solution } from '../src/problem/incumbents.js';
import { withBits } from '../src/problem/integers/bits.js';
import { variableCount } from '../src/problem/problem.js';
import { faultInProblem } from '../src/problem/soundness.js';
import { vectorOf, type Call } from './common/module-call.js';
import { checkedRun, RUN_SCHEMA } from './common/module-run.js';

interface Check {
  readonly schema: JsonSchema;
  /** Gets a value that meets the schema, and gives what is stored. */
  readonly finish?: (value: never, call: Call) => unknown;
}

const LIST = { type: 'array' };
const SOLUTIONS = { type: 'array', items: having({ x: {} }) };

/** What a user's module must return, by format. */
export const CHECKS: Readonly<Record<string, Check | undefined>> = {
  data: { schema: {}, finish: (value: unknown, call) => unless(faultInData(value), value, call) },
  run: { schema: RUN_SCHEMA, finish: checkedRun },
  instance: { schema: having({}), finish: (value: Instance, call) => unless(faultInProblem(value), value, call) },
  model: { schema: having({}), finish: (value: Model, call) => unless(faultInModel(value), value, call) },
  samples: {
    schema: having({ problem: having({}), positives: SOLUTIONS, negatives: SOLUTIONS }),
    finish: checkedSamples,
  },
  relaxation: {
    schema: { type: 'object', properties: { point: having({ x: {} }) } },
    finish: checkedRelaxation,
  },
  'fix-ratio': { schema: having({ value: { type: 'number', minimum: 0, maximum: 1 } }) },
  settings: {
    schema: having({ ranked: { ...LIST, items: having({ method: { type: 'string' }, solver: { type: 'string' } }) } }),
  },
  evaluation: {
    schema: having({ summary: LIST, runs: LIST, curves: LIST, collection: LIST, sweep: LIST, transfer: LIST }),
  },
};

function checkedSamples(samples: Samples, call: Call): Samples {
  const { problem, infeasibleSubproblems = 0 } = samples as Omit<Samples, 'infeasibleSubproblems'> & Partial<Samples>;
  unless(faultInProblem(problem), problem, call);
  const valued = (field: 'positives' | 'negatives'): Solution[] =>
    samples[field].map((claimed, k) => {
      const x = vectorOf(claimed.x, variableCount(problem), 'x', call);
      const { incumbents, faults } = checkClaims(problem, [{ x, time: 0 }]);
      if (incumbents.length === 0)
        throw errorAt(call, `number ${k + 1} of its ${field} is infeasible: ${faults[0] ?? 'once it is rounded'}`);
      return { x: incumbents[0].x, objective: incumbents[0].objective };
    });
  const positives = valued('positives').sort((a, b) => a.objective - b.objective);
  return samplesInBits({ ...samples, infeasibleSubproblems, positives, negatives: valued('negatives') });
}

function checkedRelaxation({ point }: Relaxation, call: Call): Relaxation {
  if (!point) return {};
  const problem = call.problemOf();
  const length = problem ? variableCount(withBits(problem).problem) : point.x.length;
  const vectors = Object.entries(point).filter(([field]) => ['x', 'reducedCosts'].includes(field));
  const checked = vectors.map(([field, values]) => [field, vectorOf(values, length, field, call)] as const);
  return { point: { ...point, ...Object.fromEntries(checked) } };
}

/** JSON would quietly make null or {} of these. */
function faultInData(data: unknown): string | undefined {
  try {
    JSON.stringify(data, (key, value: unknown) => {
      const isLost =
        (typeof value === 'number' && !Number.isFinite(value)) || value instanceof Map || value instanceof Set;
      if (isLost)
        throw new Error(
          `${key ? `"${key}"` : 'it'} is ${typeof value === 'number' ? value : `a ${value.constructor.name}`}`,
        );
      return ArrayBuffer.isView(value) ? null : value;
    });
    return undefined;
  } catch (error) {
    return `JSON cannot hold it: ${messageOf(error)}`;
  }
}

function unless<T>(fault: string | undefined, value: T, call: Call): T {
  if (fault) throw errorAt(call, `what it returned cannot be used: ${fault}`);
  return value;
}

function having(properties: Readonly<Record<string, JsonSchema>>): JsonSchema {
  return { type: 'object', required: Object.keys(properties), properties };
}
