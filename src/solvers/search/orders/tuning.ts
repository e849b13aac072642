// The numbers that steer annealing on linear orders. Each cooling draws its settings from the ranges.

export const ORDERS = {
  /** In units of what a swap of two neighbours changes the objective by. */
  firstTemperature: [0.3, 5],
  lastTemperature: 0.1,
  sweeps: [5, 200],
  quenchSweeps: 2,
  /** The share of the coolings that start from the incumbent. The others start from the elite pool. */
  incumbentChance: 0.3,
  swapsPerIteration: 100,
} as const;
