import { Random } from '../../src/base/random.js';
import { ProblemBuilder } from '../../src/problem/builder.js';

/** With a square on each stock, and its optimum by Wagner and Whitin's recursion over the last period that produces. */
export function lotSizing(periods, seed, square = 0) {
  const random = new Random('lots', seed);
  const builder = new ProblemBuilder();
  const demands = Array.from({ length: periods }, () => random.between(5, 60));
  const setups = demands.map(() => random.between(80, 200));
  let before = [];
  demands.forEach((demand, period) => {
    const isOn = builder.addBinary(`on${period}`);
    const [made, stock] = [Infinity, period < periods - 1 ? Infinity : 0].map((most, k) =>
      builder.addContinuous(`y${period}_${k}`, 0, most),
    );
    builder.addLinear(isOn, setups[period]);
    builder.addLinear(stock, 1);
    builder.addProduct(stock, stock, square);
    builder.addRow({ name: 'balance', lower: demand, upper: demand }, [...before, [made, 1], [stock, -1]]);
    builder.addRow({ name: 'link', lower: -Infinity, upper: 0 }, [
      [made, 1],
      [isOn, -5000],
    ]);
    before = [[stock, 1]];
  });
  const least = [0];
  for (let end = 1; end <= periods; end++) {
    least[end] = Infinity;
    for (let first = end - 1, stock = 0, holding = 0; first >= 0; stock += demands[first--]) {
      holding += stock + square * stock ** 2;
      least[end] = Math.min(least[end], least[first] + setups[first] + holding);
    }
  }
  return { problem: builder.build(), optimum: least[periods] };
}

/** Items that share a machine, whose setups take so much of its time that they cannot all be made in every period. */
export function crowdedLotSizing(items, periods, seed) {
  const [random, builder] = [new Random('crowded', seed), new ProblemBuilder()];
  for (let period = 0; period < periods; period++)
    builder.addRow({ name: 'machine', lower: -Infinity, upper: (period === 0 ? 90 : 62) * items });
  for (let item = 0; item < items; item++) {
    let before = [];
    for (let period = 0; period < periods; period++) {
      const isOn = builder.addBinary(`on${item}_${period}`);
      const [made, stock] = ['made', 'stock'].map((name) =>
        builder.addContinuous(`${name}${item}_${period}`, 0, Infinity),
      );
      const demand = random.between(20, 60);
      builder.addLinear(isOn, random.between(100, 400));
      builder.addLinear(stock, 1);
      builder.addProduct(made, made, 0.002);
      builder.addRow({ name: 'balance', lower: demand, upper: demand }, [...before, [made, 1], [stock, -1]]);
      builder.addRow({ name: 'link', lower: -Infinity, upper: 0 }, [
        [made, 1],
        [isOn, -60 * periods],
      ]);
      builder.addCoefficient(period, made, 1);
      builder.addCoefficient(period, isOn, 30);
      before = [[stock, 1]];
    }
  }
  return builder.build();
}
