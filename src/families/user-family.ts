import { importFunction } from '../base/modules/user-module.js';
import { errorAt } from '../base/input-error.js';
import type { Random } from '../base/random.js';
import { numberFault } from '../formats/common/ranges.js';
import { parseLp } from '../formats/lp/reader.js';
import type { Problem } from '../problem/problem.js';
import type { Family } from './family.js';

type UserFamily = (parameters: object, random: () => number) => unknown;

export function moduleFamily(file: string): Family {
  return {
    draw: ({ variables, density, selected, parameters }, random) =>
      drawFromModule(file, { variables, density, selected, ...parameters }, random),
  };
}

/** The user's function gives the text of an LP file, which is then checked like any other. */
async function drawFromModule(file: string, parameters: object, random: Random): Promise<Problem> {
  const text = await (await importFunction<UserFamily>(file, 'family'))(parameters, () => random.next());
  if (typeof text !== 'string') throw errorAt({ file }, 'a family must return the text of an LP file');
  const problem = parseLp(text, `the LP text from ${file}`);
  const fault = numberFault(problem);
  if (fault) throw errorAt({ file }, fault);
  return problem;
}
