// Local search over assignments: each item has exactly one of its choices, and violations of other rows are penalised.

export { anneal } from './assignments/annealing';
export { refresh } from './assignments/moves';
export { tabuMoves } from './assignments/tabu';
