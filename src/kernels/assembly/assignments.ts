// Walks over assignments: every item has one of its choices, and other rows may be broken at a price.

export { anneal } from './assignments/annealing';
export { refresh } from './assignments/moves';
export { tabuMoves } from './assignments/tabu';
