/** The numbers of the search for a layout. */
export const TUNING = {
  /** Degrees between the directions that the search sees. Finer ones cost time, and gave no better layouts. */
  widestStep: 2,
  finestStep: 0.5,
  /** Beyond this many deviations, the square of a Gaussian wake is under 5e-6 of its peak. */
  deviations: 3.5,
  /** In rotor diameters: where the wakes of different thrusts are compared. */
  typicalDistance: 7,

  /** Places tried each time a turbine is taken out of the layout, which costs as much as two tries. */
  tries: 20,
  jumpShare: 0.25,
  /** In rotor diameters. */
  shortestStep: 0.03,
  longestStep: 4,

  /** Temperatures are shares of the power that the wakes take from a turbine. At this one the start is forgotten. */
  hot: 0.25,
  /** At this temperature a layout keeps its pattern. */
  warm: 0.008,
  cold: 0.0007,
  quenchFrom: 0.95,

  /** The longest cooling, in trials for each pair of turbines. On a small farm, many short ones beat a long one. */
  longestRun: 600,
  /** A cooling from hot that is shorter than this, in trials for each turbine, cannot catch up with a good start. */
  shortestHotRun: 2000,
  /** The first cooling is as short, so that an early Ctrl-C finds a good layout. */
  firstRun: 2000,
  polishedLattices: 4,

  /** Building the MBQP takes about this long for a pair of sites. If that exceeds its share, a lattice is used. */
  secondsPerPair: 4e-7,
  /** The last valuation checks its step with twice as many directions. */
  roughValuationsPerFull: 3,

  /** Shares of the budget. */
  grid: 0.1,
  mostGridSeconds: 3,
  mostGridIterations: 10_000,
  /** The free moves get this much even if the valuations leave no time, as they gain the most. */
  leastRefinement: 0.2,
  first: 0.05,
  lattices: 0.08,
  latticePolish: 0.04,
  fresh: 0.5,
  /** What is left goes to this many rounds of reheating the best layout of all threads. */
  rounds: 4,
} as const;
