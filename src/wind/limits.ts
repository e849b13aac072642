/** The work of valuing a farm grows with the square of this. */
export const MAX_TURBINES = 1000;
