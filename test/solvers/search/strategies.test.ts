import { isDeepStrictEqual } from 'node:util';
import { describe, expect, test } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { Random } from '../../../src/base/random.js';
import { ProblemBuilder } from '../../../src/problem/builder.js';
import { UnsupportedProblem } from '../../../src/problem/unsupported.js';
import { loadSolver } from '../../../src/solvers/registry.js';
import { kindOf, PROBLEM_KINDS } from '../../../src/solvers/search/kinds.js';
import { portfolioFor } from '../../../src/solvers/search/portfolio.js';
import { STRATEGIES } from '../../../src/solvers/search/registry.js';
import { StrategyTally } from '../../../src/solvers/strategy-tally.js';
import { useTickingClock } from '../../support/clock.js';
import { untrainedGuesser } from '../../support/diving.js';
import { denseModel, familyInstance, problemOf } from '../../support/problems.js';
import { contextOf, range, tuples } from '../../support/search.js';
import { solve } from '../../support/solvers.js';
import { STRUCTURED } from '../../support/structured.js';

/** Binaries with random products, under the rows that `rowsOf` gives as sides and entries. */
function binaryProblem(count, products, rowsOf = () => []) {
  const [random, builder] = [new Random('kinds'), new ProblemBuilder()];
  for (const k of range(count)) builder.addLinear(builder.addBinary(`x${k}`), random.between(-40, 10));
  for (const k of range(count)) builder.addProduct(k, k, random.between(1, 9));
  range(products).forEach(() => builder.addProduct(random.below(count), random.below(count), random.between(-30, 30)));
  for (const [lower, upper, entries] of rowsOf(random)) builder.addRow({ name: 'r', lower, upper }, entries);
  return builder.build();
}

const ones = (variables) => variables.map((k) => [k, 1]);
const pair = (i, j) => (j * (j - 1)) / 2 + i;
const SAMPLES = {
  mixed: familyInstance('commitment', 600),
  unconstrained: binaryProblem(400, 1500),
  assignment: binaryProblem(400, 20_000, () =>
    range(20).flatMap((i) => [(j) => 20 * i + j, (j) => 20 * j + i].map((at) => [1, 1, ones(range(20).map(at))])),
  ),
  ordering: binaryProblem(190, 4000, () =>
    tuples(3, 20)
      .filter(([i, j, k]) => i < j && j < k)
      .map(([i, j, k]) => [0, 1, [...ones([pair(i, j), pair(j, k)]), [pair(i, k), -1]]]),
  ),
  knapsack: binaryProblem(400, 20_000, (random) =>
    [0, 200].map((first) => [-Infinity, 900, range(200).map((k) => [first + k, random.between(1, 30)])]),
  ),
  conflicts: binaryProblem(200, 9000, (random) => [
    [30, 30, ones(range(200))],
    ...range(150).map(() => [-Infinity, 1, ones(random.shuffled(range(200)).slice(0, 2))]),
  ]),
  general: binaryProblem(300, 2000, (random) =>
    range(100).map(() => [-Infinity, 3, ones(random.shuffled(range(300)).slice(0, 12))]),
  ),
  spinGlass: binaryProblem(3000, 15_000),
  subsetSum: binaryProblem(60, 200, (random) => {
    const entries = range(60).map((k) => [k, random.between(1e5, 1e6)]);
    const side = entries.slice(0, 30).reduce((sum, [, value]) => sum + value, 0);
    return [[side, side, entries]];
  }),
};

/** The outcome, with the report of each strategy. */
async function search(problem, parameters, limits = { iterations: 3000 }, request = {}) {
  const tally = new StrategyTally();
  const outcome = await solve('search', problem, limits, { tally, ...request }, { parameters });
  return { ...outcome, reports: tally.reports, names: tally.reports.map(({ name }) => name) };
}

const namesFor = (problem, settings = {}) => portfolioFor(contextOf(problem), settings).map(({ name }) => name);

test('each sample is of its kind', () => {
  expect(PROBLEM_KINDS.map((kind) => kindOf(SAMPLES[kind]))).toEqual(PROBLEM_KINDS);
});

/** Where, and after how long, a strategy's options come into play. */
const HOME = {
  enumeration: 'subsetSum',
  tabu: 'general',
  relocation: 'conflicts',
  'spin-annealing': 'spinGlass',
  'milp-windows': 'general',
  'assignment-annealing': 'assignment',
  'assignment-tabu': 'assignment',
};
const ITERATIONS = { 'row-blocks': 20_000, diving: 20_000, 'window-search': 10_000 };

describe.each(Object.keys(STRATEGIES))('%s', (name) => {
  const [{ appliesTo, options = {}, role }] = STRATEGIES[name];
  const modelFor = (problem) => (name.startsWith('model-') ? { guesser: untrainedGuesser(problem) } : {});
  const suited = PROBLEM_KINDS.filter((kind) =>
    appliesTo(contextOf(SAMPLES[kind], undefined, modelFor(SAMPLES[kind]))),
  );

  test('runs alone wherever it applies, and is refused elsewhere', async () => {
    expect(suited).not.toEqual([]);
    for (const kind of PROBLEM_KINDS) {
      const running = search(SAMPLES[kind], { strategies: name }, { iterations: 500 }, modelFor(SAMPLES[kind]));
      if (!suited.includes(kind)) await expect(running, kind).rejects.toThrow(UnsupportedProblem);
      else if (role !== 'start')
        expect([name, 'first-solution'], kind).toEqual(expect.arrayContaining((await running).names));
      else expect((await running).status, kind).toBe('feasible');
    }
  });

  test.each(Object.keys(options))('takes another course when %s is changed', async (option) => {
    const problem = SAMPLES[HOME[name] ?? suited[0]];
    const { x } = await search(problem, { strategies: name === 'enumeration' ? name : 'first-solution' });
    const courseWith = async (given) => {
      const context = contextOf(problem, x, modelFor(problem));
      const strategy = portfolioFor(context, { chosen: [name], options: { [name]: given } })[0].create();
      const turns = [];
      while (turns.length < 3) turns.push(await strategy.work(new Budget({ iterations: ITERATIONS[name] ?? 1500 })));
      return [turns, context.bestObjective, context.random.next()];
    };
    const usual = await courseWith({});
    const { minimum: lowest, maximum: highest } = options[option];
    const atLowest = await courseWith({ [option]: lowest });
    expect(isDeepStrictEqual(atLowest, usual) ? await courseWith({ [option]: highest }) : atLowest).not.toEqual(usual);
  });
});

describe('the parameter strategies', () => {
  test('runs just those that it names, from the start', async () => {
    expect((await search(SAMPLES.knapsack, {}, { iterations: 8000 })).names).not.toContain('tabu');
    const { names } = await search(SAMPLES.knapsack, { strategies: 'tabu, vector-tabu,diving' }, { iterations: 8000 });
    expect(names).toEqual(['vector-tabu', 'tabu', 'diving']);
  });

  test('leaves out those with a minus', () => {
    const usual = namesFor(SAMPLES.mixed);
    expect(usual).toContain('diving');
    expect(namesFor(SAMPLES.mixed, { excluded: ['diving'] })).toEqual(usual.filter((name) => name !== 'diving'));
  });

  test('adds a way to a first solution, if none of the named has one', async () => {
    const { problem, optimum } = STRUCTURED.flow();
    expect(namesFor(problem, { chosen: ['annealing'] })).toEqual(['annealing', 'first-solution']);
    expect(namesFor(problem, { chosen: ['annealing', 'tabu'] })).toEqual(['tabu', 'annealing']);
    expect((await search(problem, { strategies: 'annealing' }, { iterations: 30_000 })).objective).toBe(optimum);
  });

  test('holds for a problem that would be enumerated at once', async () => {
    const problem = problemOf(denseModel(1, 8, 0));
    expect(await search(problem, {})).toMatchObject({ status: 'optimal', names: ['enumeration'] });
    expect(await search(problem, { strategies: 'tabu' })).toMatchObject({ status: 'feasible', names: ['tabu'] });
  });

  test.each([1, 2])('on %i threads says which strategies would apply', async (threads) => {
    const running = search(SAMPLES.mixed, { strategies: 'tabu' }, undefined, { threads });
    await expect(running).rejects.toThrow(UnsupportedProblem);
    await expect(running).rejects.toThrow(/These do: .*window-search/);
  });
});

test.each([
  [
    { strategies: 'tabu,anealing' },
    'unknown strategy "anealing" in the parameter strategies. Did you mean "annealing"?',
  ],
  [{ strategies: '' }, 'unknown strategy ""'],
  [{ strategies: 'tabu,-annealing' }, 'either those to run, or with a "-" those to leave out'],
  [{ tenure: 3 }, 'has no parameter "tenure". It takes strategies=NAME,NAME and NAME.OPTION=VALUE'],
  [{ 'constructor.share': 3 }, 'unknown strategy "constructor"'],
  [{ 'tabu.tenur': 3 }, 'the strategy "tabu" has no option "tenur". Did you mean "tenure"?'],
  [{ 'tabu.toString': 3 }, 'has no option "toString"'],
  [{ 'tabu.tenure': 2.5 }, 'the parameter tabu.tenure must be a whole number from 0 to 1000000, found "2.5"'],
  [{ 'tabu.share': 'much' }, 'must be a number from 0.001 to 1000, found "much"'],
  [{ 'tabu.share': NaN }, 'found "NaN"'],
  [{ strategies: '-tabu', 'tabu.share': 1 }, 'tabu.share would be ignored, as "strategies" leaves out "tabu"'],
])('the parameters %j are refused', async (parameters, message) => {
  await expect(loadSolver('search', { parameters })).rejects.toThrow(message);
});

describe('under a time limit', () => {
  const secondsBy = async (parameters, seconds = 2) => {
    const { reports } = await search(SAMPLES.general, { strategies: 'tabu,annealing', ...parameters }, { seconds });
    return Object.fromEntries(reports.map(({ name, seconds }) => [name, seconds]));
  };

  test('the strategies account for the time, and a share moves it', async () => {
    useTickingClock();
    const [small, large] = [await secondsBy({ 'tabu.share': 0.01 }), await secondsBy({ 'tabu.share': 100 })];
    expect([small.tabu < 0.4, large.tabu > 1.6]).toEqual([true, true]);
    for (const { tabu, annealing } of [small, large]) expect(tabu + annealing).toBeCloseTo(1.9, 0.5);
  });

  test('a strategy waits for its delay', async () => {
    useTickingClock();
    expect(Object.keys(await secondsBy({ 'tabu.delay': 1 }, 0.9))).toEqual(['annealing']);
    expect(Object.keys(await secondsBy({ 'tabu.delay': 1 }, 1.5))).toEqual(['tabu', 'annealing']);
  });

  test('a cooling that would outlast the limit is cut to end before it', async () => {
    useTickingClock(0.1);
    const budget = new Budget({ seconds: 0.035 });
    const { incumbents, reports } = await search(SAMPLES.general, { strategies: 'annealing' }, {}, { budget });
    expect(reports[0].improvements).toBeGreaterThan(0);
    expect(incumbents[1].time).toBeLessThan(budget.seconds);
  });
});

describe('the report', () => {
  test.each(['knapsack', 'unconstrained'])('on %s credits every incumbent but the greedy first one', async (kind) => {
    const { incumbents, reports } = await search(SAMPLES[kind], {}, { iterations: 20_000 });
    expect(reports.reduce((sum, { improvements }) => sum + improvements, 0)).toBe(incumbents.length - 1);
  });

  test('adds up the threads', async () => {
    const improvementsOn = async (threads) =>
      (await search(SAMPLES.knapsack, { strategies: 'vector-tabu' }, undefined, { threads })).reports[0].improvements;
    expect(await improvementsOn(2)).toBeGreaterThan(await improvementsOn(1));
  });

  test('is in the log, with objectives in the sense of the problem', async () => {
    const problem = { ...SAMPLES.knapsack, sense: 'max' };
    const { log, objective, reports } = await search(problem, { strategies: 'vector-tabu' });
    const [last, heading, line] = log.split('\n').slice(-3);
    expect(last.trim().split(/ +/).slice(1)).toEqual(['s', 'vector-tabu', String(objective)]);
    expect(heading.split(/ +/)).toEqual(['strategy', 'seconds', 'improvements']);
    expect(line.split(/ +/)).toEqual(['vector-tabu', reports[0].seconds.toFixed(3), String(reports[0].improvements)]);
  });
});
