const TIMEOUT_MS = 60_000;

interface Settings {
  readonly cwd?: string;
  /** The whole environment; by default ours. */
  readonly env?: NodeJS.ProcessEnv;
  readonly timeout?: number;
}

/** What a short-lived program prints. `all` has its standard error too. A failure is a result like any other. */
export async function outputOf(
  program: string,
  args: readonly string[],
  { cwd, env, timeout = TIMEOUT_MS }: Settings = {},
): Promise<{ failed: boolean; stdout: string; all: string }> {
  // Loaded here, as that takes 25 ms and most runs need none of it.
  const { execa } = await import('execa');
  return execa(program, args, { cwd, env, timeout, extendEnv: !env, stdin: 'ignore', all: true, reject: false });
}
