// node train.js MODEL NEW-PROBLEM PROBLEM...
import { readProblem, solve, train, writeModel } from 'mbqp';

const [modelFile, newFile, ...files] = process.argv.slice(2);
const model = await train(files.map(readProblem), {
  epochs: 10,
  onEpoch: ({ epoch, loss }) => console.error(`epoch ${epoch}, loss ${loss}`),
});
writeModel(modelFile, model);
const { objective } = await solve(readProblem(newFile), { model, timeLimit: 1 });
console.log(`objective ${objective}`);
