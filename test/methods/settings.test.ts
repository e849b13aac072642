import { expect, test } from 'vitest';
import { isInRange } from '../../src/base/range.js';
import { METHOD_NAMES, METHOD_OPTIONS, METHODS } from '../../src/methods/registry.js';
import { recordOf, resolveSettings } from '../../src/methods/settings.js';
import { runOptions, settingsOfRun } from '../../stages/common/timed-runs.js';

const given = { solver: 'highs', seed: 0 };
const model = {
  fixRatio: 0.4,
  uses: { highs: { strategy: 'pas', fixRatio: 0.3, radius: 0.2, parameters: { presolve: 'off', threads: 1 } } },
};
const resolved = (method, own, trained) => recordOf(resolveSettings(method, { ...given, ...own }, trained));

test('without a word from the user or a model, a method has the defaults of its own options', () => {
  expect(resolved('pas')).toEqual({ method: 'pas', solver: 'highs', fixRatio: 0.7, radius: 0.05 });
  expect(resolved('stepwise-degree')).toEqual({ method: 'stepwise-degree', solver: 'highs', steps: 20, lookahead: 1 });
  expect(resolved('hints')).toEqual({ method: 'hints', solver: 'highs' });
});

test('what the user gives comes before what the model validated', () => {
  expect(resolved('pas', { radius: 0, parameters: { presolve: 'on' } }, model)).toEqual({
    method: 'pas',
    solver: 'highs',
    fixRatio: 0.3,
    radius: 0,
    parameters: { presolve: 'on', threads: 1 },
  });
});

test("another method or solver takes only the model's fix ratio", () => {
  expect(resolved('dive', {}, model)).toEqual({ method: 'dive', solver: 'highs', fixRatio: 0.4 });
  expect(resolved('pas', { solver: 'scip' }, model)).toEqual({
    method: 'pas',
    solver: 'scip',
    fixRatio: 0.4,
    radius: 0.05,
  });
});

test("a stage resolves as the command does, and a selection's choice comes first", () => {
  expect(recordOf(settingsOfRun('pas', given, { model }))).toEqual(resolved('pas', {}, model));
  expect(settingsOfRun('pas', given, { model, fixRatio: { value: 0.9 } }).numbers.fixRatio).toBe(0.9);
  const ranked = [{ method: 'pas', solver: 'highs', fixRatio: 0.8, radius: 0.1, parameters: { presolve: 'on' } }];
  const shared = { ...given, parameters: { presolve: 'off', mip_rel_gap: 0 } };
  expect(recordOf(settingsOfRun('pas', shared, { settings: { ranked } }))).toEqual({
    ...ranked[0],
    parameters: { presolve: 'on', mip_rel_gap: 0 },
  });
});

test('each parameter goes to the solver that it is for', () => {
  const own = {
    solver: 'scip',
    formulation: 'linear',
    parameters: { 'limits/gap': 0, strategies: 'tabu', 'tabu.share': 2 },
  };
  expect(resolved('search', own)).toEqual({
    method: 'search',
    solver: 'search',
    parameters: { strategies: 'tabu', 'tabu.share': 2 },
  });
  expect(resolved('solver', own)).toMatchObject({ formulation: 'linear' });
  expect(resolved('solver', own).parameters).toEqual({ 'limits/gap': 0 });
});

test.each(METHOD_OPTIONS)(
  'the option %s has one declaration, a valid default and a name of its own',
  (name, option) => {
    for (const method of METHOD_NAMES) expect(METHODS[method].options?.[name] ?? option).toEqual(option);
    expect(isInRange(option.default, option)).toBe(true);
    expect([...Object.keys(runOptions), 'method', 'strategy', 'backend', 'model', 'start']).not.toContain(name);
  },
);
