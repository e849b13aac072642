import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const inProject = (path) => join(fileURLToPath(new URL('..', import.meta.url)), path);

/** The arguments of `mbqp run` for each study of stepwise diving. They share the project's cache. */
export const STUDIES = {
  ...Object.fromEntries(
    ['cbqp', 'cqkp', 'qmkp', 'wflop'].map((family) => [
      family,
      ['pipelines/desk/stepwise.yaml', '--set', `family=${family}`],
    ]),
  ),
  regions: ['pipelines/desk/stepwise-regions.yaml'],
};

export const artifactsOf = (study) => inProject(`artifacts/stepwise-${study}`);

/** Those that the command line names, or else all of these. */
export function chosenStudies(all = Object.keys(STUDIES)) {
  const named = process.argv.slice(2);
  const unknown = named.find((study) => !all.includes(study));
  if (unknown) throw new Error(`"${unknown}" is not among ${all.join(', ')}`);
  return named.length > 0 ? named : all;
}
