import { InputError } from '../base/input-error.js';

/** A sound problem that this solver or method cannot take. The message names one that can. */
export class UnsupportedProblem extends InputError {
  override readonly name: string = 'UnsupportedProblem';
}
