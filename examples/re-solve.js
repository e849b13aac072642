// node re-solve.js
// Which of twelve generators to run, decided again for each new load.
import { buildProblem, openSolver, predict, train } from 'mbqp';

const units = Array.from({ length: 12 }, (_, k) => ({ on: `on${k}`, output: `output${k}`, most: 200 - 12 * k, k }));

function problemFor(load = 0) {
  return buildProblem({
    variables: units.flatMap(({ on, output, most, k }) => [
      { name: on, type: 'binary', cost: 900 - 60 * k },
      { name: output, upper: most, cost: 10 + k },
    ]),
    terms: units.map(({ output }) => [output, output, 0.01]),
    rows: [
      {
        name: 'load',
        coefficients: Object.fromEntries(units.map(({ output }) => [output, 1])),
        lower: load,
        upper: load,
      },
      ...units.map(({ on, output, most }) => ({ coefficients: { [output]: 1, [on]: -most }, upper: 0 })),
    ],
  });
}

const past = Array.from({ length: 20 }, (_, day) => problemFor(300 + 50 * day));
const model = await train(past, { graph: 'direct', voteFeatures: true, epochs: 5, collectionTime: 0.05 });

const solver = await openSolver({ model, timeLimit: 0.05 });
for (const load of [420, 780, 1130]) {
  const problem = problemFor(load);
  const { objective, solution, trace } = await solver.solve(problem);
  const running = units.filter(({ on }) => solution[on] === 1).length;
  console.log(`load ${load}: ${running} units, cost ${objective?.toFixed(2)}`);
  const chances = await predict(problem, model);
  console.error(
    `  first solution after ${(1000 * trace[0].time).toFixed(1)} ms; chance of on4 ${chances.on4.toFixed(2)}`,
  );
}
await solver.close();
