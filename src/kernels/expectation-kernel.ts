import { Arena } from './arena.js';

interface Products {
  readonly first: Int32Array;
  readonly second: Int32Array;
  readonly coefficient: Float64Array;
}

/** From the variables' means and variances, interleaved, computes those of Σⱼ Qᵢⱼ xⱼ for each variable i. */
export function momentsOfSums({ first, second, coefficient }: Products, moments: Float64Array): Float64Array {
  const arena = new Arena();
  const out = arena.zeros(2 * moments.length);
  const inputs = [moments, first, second, coefficient].map((array) => arena.place(array));
  arena.kernels.addMoments(out, ...inputs, first.length);
  return arena.readDoubles(out, moments.length);
}

/** Rows in CSR form. Each variable's probability is linearised as chance + slope · shift. */
export interface LinearResponse {
  readonly rows: Readonly<Record<'start' | 'index', Int32Array> & Record<'value' | 'lower' | 'upper', Float64Array>>;
  readonly chances: Float64Array;
  readonly slopes: Float64Array;
  readonly shifts: Float64Array;
  readonly prices: Float64Array;
}

/** Gauss-Seidel sweeps that move the rows' prices, and with them the shifts, towards satisfying the rows. */
export function sweepPrices(
  { rows, chances, slopes, shifts, prices }: LinearResponse,
  sweeps: number,
): Pick<LinearResponse, 'shifts' | 'prices'> {
  const arena = new Arena();
  const fixed = [rows.start, rows.index, rows.value, rows.lower, rows.upper, chances, slopes].map((array) =>
    arena.place(array),
  );
  const shiftsAt = arena.place(shifts);
  const pricesAt = arena.place(prices);
  const pressed = arena.reserve(prices.length);
  arena.kernels.respond(arena.place(Int32Array.of(prices.length, sweeps, ...fixed, shiftsAt, pricesAt, pressed)));
  return { shifts: arena.readDoubles(shiftsAt, shifts.length), prices: arena.readDoubles(pricesAt, prices.length) };
}
