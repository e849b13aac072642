/** How to find and install a solver that is a separate program. */
export interface ProgramSpec {
  readonly name: string;
  /** The environment variable that names an executable to use. */
  readonly setting: string;
  /** The executable to look for on PATH. */
  readonly onPath: string;
  /** The command for an executable of the user's. */
  readonly commandFor: (executable: string) => string[];
  /** Captures the version in what the command prints for `--version`. */
  readonly versionLine: RegExp;
  /** The Python package that `mbqp solvers install` sets up, and the source of the script that runs it. */
  readonly wheel: string;
  readonly driver: string;
  /** A line for `mbqp doctor`. */
  readonly describeLicence?: (command: readonly string[]) => Promise<string | undefined>;
}

export function driverCommand(driver: string, python: string): string[] {
  return [python, '-u', '-c', driver];
}
