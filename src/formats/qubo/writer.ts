import { binaryCosts, type Problem } from '../../problem/problem.js';
import { constantWarnings, numbersOf, senseWarnings } from '../common/binary.js';
import type { Written } from '../format.js';

/** Every node gets its line, so that none is lost. qbsolv wants the smaller node of a coupler first. */
export function writeQubo(problem: Problem): Written {
  const { first, second, coefficient } = problem.terms;
  const { numbers, warnings } = numbersOf(problem, 0);
  const line = (i: number, j: number, value: number): string => `${Math.min(i, j)} ${Math.max(i, j)} ${value}\n`;
  const nodes = Array.from(binaryCosts(problem), (cost, k) => line(numbers[k], numbers[k], cost));
  const couplers = Array.from(coefficient, (value, k) => line(numbers[first[k]], numbers[second[k]], value));
  const maxNodes = numbers.reduce((most, number) => Math.max(most, number + 1), 0);
  const offset = problem.constant === 0 ? '' : `c offset : ${problem.constant}\n`;
  return {
    text: `${offset}p qubo 0 ${maxNodes} ${nodes.length} ${couplers.length}\n${nodes.join('')}${couplers.join('')}`,
    warnings: [...senseWarnings(problem), ...constantWarnings(problem), ...warnings],
  };
}
