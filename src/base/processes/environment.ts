export type Variables = Readonly<Record<string, string>>;

/** They say where a command runs and for whom, and not what it computes. */
const INHERITED = /^(PATH|HOME|USER|LOGNAME|TMPDIR|CUDA_VISIBLE_DEVICES|SLURM_\w+)$/;

export function isInherited(name: string): boolean {
  return INHERITED.test(name);
}

/** What every command of a user's starts with. The locale is fixed, as it changes how programs sort and print. */
export function commandEnvironment(): Variables {
  return { ...valuesOf(Object.keys(process.env).filter(isInherited)), LANG: 'C.UTF-8' };
}

/** The values of these variables in our own environment, where they are set. */
export function valuesOf(names: readonly string[] = []): Variables {
  return Object.fromEntries(
    names.filter((name) => Object.hasOwn(process.env, name)).map((name) => [name, process.env[name] as string]),
  );
}
