import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Random } from '../../src/base/random.js';
import { bestMatch, structureOf, subjectOf, UNMATCHED } from '../../src/learning/memory/matching.js';
import { neighboursIn, solutionOf } from '../../src/learning/memory/neighbours.js';
import { remember, rememberMore } from '../../src/learning/memory/remember.js';
import { samplesInBits } from '../../src/learning/samples.js';
import { buildProblem } from '../../src/library/build-problem.js';
import { solve } from '../../src/methods/solve.js';
import { withBits } from '../../src/problem/integers/bits.js';
import { divingModel } from '../support/diving.js';
import { familyInstance } from '../support/problems.js';
import { modelRemembering } from '../support/repeated.js';
import { range } from '../support/search.js';

const UNITS = range(10).map((k) => k + 1);

/** Units meet a load in each hour. `truth` says what each variable is, whatever its name. */
function day(nameOf, { units = UNITS, hours = 6, load = 100, order, growth = 1 } = {}) {
  const cells = units.flatMap((unit) => range(hours).map((hour) => ({ unit, hour })));
  const listed = cells.flatMap((cell) => ['on', 'output'].map((stem) => ({ stem, ...cell })));
  const names = new Map(listed.map((each, k) => [JSON.stringify(each), nameOf({ ...each, k })]));
  const name = (stem, unit, hour) => names.get(JSON.stringify({ stem, unit, hour }));
  const shuffled = (list) => (order === undefined ? list : new Random(order).shuffled(list));
  const variables = shuffled(listed);
  const problem = buildProblem({
    variables: variables.map(({ stem, unit, hour }) =>
      stem === 'on'
        ? { name: name(stem, unit, hour), type: 'binary', cost: 50 }
        : { name: name(stem, unit, hour), cost: unit },
    ),
    rows: shuffled([
      ...cells.map(({ unit, hour }) => ({
        coefficients: { [name('output', unit, hour)]: 1, [name('on', unit, hour)]: -growth * (40 + unit) },
        upper: 0,
      })),
      ...range(hours).map((hour) => ({
        coefficients: units.map((unit) => [name('output', unit, hour), 1]),
        lower: load + hour,
      })),
    ]),
  });
  return { problem, truth: variables.map(({ stem, unit, hour }) => `${stem} ${unit} ${hour}`) };
}

const clock = (time) => new Date(time * 3600e3).toISOString();
const NAMINGS = {
  plain:
    () =>
    ({ stem, unit, hour }) =>
      `${stem}_${unit}_${hour}`,
  'a date':
    (date) =>
    ({ stem, unit, hour }) =>
      `${stem}(g${unit},${clock(24 * date).slice(0, 10)},${hour})`,
  'a weekday':
    (date) =>
    ({ stem, unit, hour }) =>
      `${['mon', 'tue', 'wed'][date % 3]}.${stem}.${unit}.${hour}`,
  'the hour of the year':
    (date) =>
    ({ stem, unit, hour }) =>
      `${stem}[${unit},${24 * date + hour}]`,
  'times past midnight':
    (date) =>
    ({ stem, unit, hour }) =>
      `${stem}_${unit}_${clock(24 * date + 21 + hour).slice(0, 13)}`,
  positions:
    () =>
    ({ k }) =>
      `x${k}`,
};
const CHANGES = {
  nothing: {},
  'a unit less': { units: UNITS.filter((unit) => unit !== 3) },
  'a unit more': { units: [...UNITS, 11] },
  'an hour more': { hours: 7 },
  'a unit for another': { units: [...UNITS.filter((unit) => unit !== 3), 11] },
  'other coefficients': { growth: 1.1 },
};

describe.each(Object.keys(NAMINGS))('with %s in the names', (naming) => {
  test.each(Object.keys(CHANGES))('each variable is found again if a later day has %s', (change) => {
    fc.assert(
      fc.property(fc.nat(400), fc.integer({ min: 1, max: 400 }), (date, later) => {
        const known = day(NAMINGS[naming](date));
        const found = day(NAMINGS[naming](date + later), CHANGES[change]);
        const structure = structureOf(known);
        const names = [...structure.binaries, ...structure.continuous];
        const truthAt = (place) => known.truth[known.problem.variableNames.indexOf(names[place])];
        const matched = Array.from(
          bestMatch(structure, found).places,
          (place) => place !== UNMATCHED && truthAt(place),
        );
        expect(matched).toEqual(found.truth.map((truth) => known.truth.includes(truth) && truth));
      }),
      { numRuns: 8 },
    );
  });
});

test('patterns need no order in the file', () => {
  const [known, found] = [1, 40].map((date) => day(NAMINGS['the hour of the year'](date), { order: date }));
  const structure = structureOf(known);
  const names = [...structure.binaries, ...structure.continuous];
  const { places } = bestMatch(structure, found);
  expect(Array.from(places, (place) => known.truth[known.problem.variableNames.indexOf(names[place])])).toEqual(
    found.truth,
  );
});

test('another model is not matched, though its names recur', () => {
  const { problem } = day(NAMINGS.positions());
  const other = familyInstance('portfolio', 60);
  expect(
    bestMatch(structureOf({ problem }), { problem: { ...other, variableNames: problem.variableNames } }),
  ).toBeUndefined();
});

/** The cheapest units run, each at its capacity but the last. */
function solvedDay(date, options) {
  const { problem, truth } = day(NAMINGS['a date'](date), options);
  const { units = UNITS, load } = options;
  const x = Float64Array.from(truth, (each) => {
    const [stem, unit, hour] = each.split(' ');
    const before = units.filter((other) => other < unit).reduce((sum, other) => sum + 40 + other, 0);
    const output = Math.max(0, Math.min(40 + Number(unit), load + Number(hour) - before));
    return stem === 'on' ? Number(output > 0) : output;
  });
  return () => ({ problem, positives: [{ x, objective: 0 }], negatives: [] });
}

describe('a memory of dated days', () => {
  const loads = range(12).map((k) => 50 + 25 * k);
  const days = loads.map((load, date) =>
    solvedDay(date, { load, ...(date === 11 && { units: UNITS.filter((unit) => unit !== 9) }) }),
  );
  const memories = remember(days, 1e6);
  const later = (options) => day(NAMINGS['a date'](99), options);

  test('holds them all, in the structure of a usual day', () => {
    expect(memories.map(({ instances, binaries }) => [instances, binaries.length])).toEqual([[12, 60]]);
  });

  test.each(['nothing', 'a unit less', 'a unit more', 'an hour more'])('finds the nearest load with %s', (change) => {
    expect(neighboursIn(memories, later({ load: 148, ...CHANGES[change] })).ranked[0]).toBe(4);
  });

  test('does not know what an instance lacked', () => {
    const { problem, truth } = later({ hours: 7 });
    const x = solutionOf(neighboursIn(memories, { problem }), 11);
    expect(truth.filter((_, k) => Number.isNaN(x[k]))).toEqual(truth.filter((each) => /^on (9 |\d+ 6)/.test(each)));
  });

  test.each([
    ['a network that dives', divingModel({}, days)],
    ['any other', modelRemembering(days)],
  ])('gives the first solution of a longer day, with %s for the rest', async (_, model) => {
    const { problem, truth } = later({ load: 150, hours: 7 });
    const settings = { solver: 'search', seed: 0, limits: { iterations: 1 }, strategy: 'recall' };
    const { incumbents, notice } = await solve(problem, { ...settings, model });
    expect(notice).toBeUndefined();
    const onAtFirst = truth.filter((each, k) => /^on \d+ 0/.test(each) && incumbents[0].x[k] === 1);
    expect(onAtFirst).toEqual(expect.arrayContaining(['on 1 0', 'on 2 0']));
    expect(onAtFirst).not.toContain('on 9 0');
  });

  test('takes more days, and forgets its oldest once it is full', () => {
    const more = [400, 410].map((load) => solvedDay(load, { load }));
    const [grown] = rememberMore(memories, more, 1e6);
    expect([grown.instances, neighboursIn([grown], later({ load: 409 })).ranked[0]]).toEqual([14, 13]);
    const [full] = rememberMore(memories, more, 0);
    expect([full.instances, neighboursIn([full], later({ load: 100 })).ranked[0]]).toEqual([12, 0]);
  });
});

test("an integer's value is recalled whatever its bounds have become", () => {
  const order = (need, lower, upper) =>
    buildProblem({
      variables: [
        { name: 'trucks', type: 'integer', lower, upper, cost: 1 },
        { name: 'y', upper: 0.5 },
      ],
      rows: [{ coefficients: { trucks: 1, y: 1 }, lower: need }],
    });
  const solved = range(10).map(
    (need) => () =>
      samplesInBits({
        problem: order(need, 0, 9 + need),
        positives: [{ x: Float64Array.of(need, 0), objective: 0 }],
        negatives: [],
      }),
  );
  const memories = remember(solved, 1e6);
  fc.assert(
    fc.property(
      fc.nat(9),
      fc.integer({ min: -20, max: 8 }),
      fc.integer({ min: 1, max: 500 }),
      (instance, lower, width) => {
        const problem = order(5, lower, lower + width);
        const [trucks] = withBits(problem).lift(solutionOf(neighboursIn(memories, subjectOf(problem)), instance));
        expect(trucks).toBe(Math.max(lower, Math.min(lower + width, instance)));
      },
    ),
  );
});
