import { NO_SOLUTION, type SolutionValues } from './values.js';

const OBJECTIVE_LINE = /^(?:#\s*objective value\s*=|objective value:|=obj=)\s*(\S+)/i;
const SCIP_COST = /\s\(obj:\S*$/;

/** Reads "name value" lines, as Gurobi, SCIP and QPLIB write them. */
export function readPlainSolution(content: string, solution: SolutionValues): void {
  for (const [index, line] of content.split('\n').entries()) {
    solution.line = index + 1;
    const text = line.trim().replace(SCIP_COST, '').trimEnd();
    const [name, value] = solution.split(text);
    const objective = OBJECTIVE_LINE.exec(text);
    if (objective) solution.claim(objective[1]);
    else if (solution.knows(name)) solution.set(name, value);
    else if (name === 'objvar') solution.claim(value);
    else if (/^no solution available/.test(text)) throw solution.error(NO_SOLUTION);
    else if (!/^(#|solution status:|$)/i.test(text)) solution.set(name, value);
  }
}
