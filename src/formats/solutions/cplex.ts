import { allNamed, escapeXml, parseXml } from '../../base/files/xml.js';
import { NO_SOLUTION, type SolutionValues } from './values.js';

export function isCplexSolution(content: string): boolean {
  return /^\s*<(\?xml|!--|CPLEXSolution)/.test(content);
}

/** Of a pool or a file of starts it reads the first, which is CPLEX's incumbent. */
export function readCplexSolution(content: string, solution: SolutionValues): void {
  const first = allNamed(parseXml(content, solution.file), 'CPLEXSolution').at(0);
  if (!first) throw solution.error('expected the element CPLEXSolution');
  const variables = allNamed(first, 'variable');
  if (variables.length === 0) throw solution.error(NO_SOLUTION);
  const objective = allNamed(first, 'header').at(0)?.attributes.objectiveValue;
  if (objective !== undefined) solution.claim(objective);
  for (const { attributes } of variables) solution.set(attributes.name ?? '', attributes.value);
}

/** CPLEX reads it as a start, and finds each variable by its name. */
export function formatCplexSolution(values: readonly (readonly [string, number])[], objective: number): string {
  return [
    '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>',
    '<CPLEXSolution version="1.2">',
    ` <header solutionName="mbqp" objectiveValue="${objective}"/>`,
    ' <variables>',
    ...values.map(([name, value], k) => `  <variable name="${escapeXml(name)}" index="${k}" value="${value}"/>`),
    ' </variables>',
    '</CPLEXSolution>',
    '',
  ].join('\n');
}
