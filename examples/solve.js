// node solve.js PROBLEM
import { readProblem, solve } from 'mbqp';

const problem = readProblem(process.argv[2]);
const { status, objective, solution } = await solve(problem, { timeLimit: 1 });
const nonzero = Object.keys(solution).filter((name) => solution[name] !== 0);
console.log(`${status}, objective ${objective}, with ${nonzero.join(' ')}`);
