// The package has no types of its own.
declare module 'jstat' {
  const jStat: {
    readonly studentt: { inv(probability: number, freedom: number): number };
    /** The regularised incomplete beta function. */
    ibeta(x: number, a: number, b: number): number;
  };
  export default jStat;
}
