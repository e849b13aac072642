import { importFunction } from '../base/modules/user-module.js';
import { errorAt } from '../base/input-error.js';
import { numberFault } from '../formats/common/ranges.js';
import { parseLp } from '../formats/lp/reader.js';
import type { Family } from './family.js';

type UserFamily = (parameters: object, random: () => number) => unknown;

/** The user's function gives the text of an LP file, which is then checked like any other. */
export function moduleFamily(file: string): Family {
  return {
    async draw({ variables, density, selected, parameters }, random) {
      const family = await importFunction<UserFamily>(file, 'family');
      const text = await family({ variables, density, selected, ...parameters }, () => random.next());
      if (typeof text !== 'string') throw errorAt({ file }, 'a family must return the text of an LP file');
      const problem = parseLp(text, `the LP text from ${file}`);
      const fault = numberFault(problem);
      if (fault) throw errorAt({ file }, fault);
      return problem;
    },
  };
}
