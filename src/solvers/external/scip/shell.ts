import type { Budget } from '../../../base/budget.js';
import { InputError } from '../../../base/input-error.js';
import { runGuarded } from '../../../base/processes/guarded-process.js';
import { heuristicCounts, ScipLog, ScipPool, type PoolSolution } from './output.js';
import { IPOPT_OPTIONS, POOL_SIZE } from './settings.js';

export interface Session {
  readonly command: readonly string[];
  readonly emphasis: readonly string[];
  readonly files: { readonly 'model.lp': string; readonly 'mbqp.set': string; readonly 'start.sol'?: string };
  readonly variables: number;
  /** The heuristic whose calls are to be counted. */
  readonly heuristic?: string;
  readonly budget: Budget;
  readonly onLog?: (line: string) => void;
}

export interface Transcript {
  readonly log: ScipLog;
  /** Absent when the watchdog had to kill SCIP. */
  readonly pool?: readonly PoolSolution[];
  readonly statistics: Readonly<Record<string, number>>;
  /** When the solve ended, on the budget's clock. */
  readonly endedAt: number;
}

/** The shell echoes a setting, which makes a harmless one a marker between its answers. */
const marker = (id: number): { command: string; echo: string } => ({
  command: `set display headerfreq ${id}`,
  echo: `display/headerfreq = ${id}`,
});
const CONFIGURED = marker(50);
const SOLVED = marker(51);
const REPORTED = marker(52);

/** One conversation with SCIP's shell: configure, solve, then list the pool and the statistics. */
export async function runScipShell(session: Session): Promise<Transcript> {
  const { command, emphasis, files, heuristic, budget, onLog } = session;
  const log = new ScipLog();
  const pool = new ScipPool(session.variables);
  const statistics: Record<string, number> = {};
  const solve = ['read model.lp', ...('start.sol' in files ? ['read start.sol'] : []), 'optimize'];
  let phase: 'configuring' | 'solving' | 'reporting' = 'configuring';
  let endedAt = 0;
  const { by, description } = await runGuarded({
    command,
    files: { ...files, [IPOPT_OPTIONS.file]: IPOPT_OPTIONS.text },
    input: script([...emphasis, 'set load mbqp.set', CONFIGURED.command, ...solve, SOLVED.command]),
    budget,
    onLine(line, control) {
      if (line.endsWith(CONFIGURED.echo)) phase = 'solving';
      else if (line.endsWith(REPORTED.echo)) control.finish();
      else if (line.endsWith(SOLVED.echo)) {
        phase = 'reporting';
        endedAt = budget.elapsed();
        control.allowTimeToReport();
        const count = Math.min(log.solutionCount ?? 0, POOL_SIZE);
        const listing = Array.from({ length: count }, (_, index) => `display sols ${index}`);
        const hasResult = log.status !== undefined && log.solutionCount !== undefined;
        control.send(script([...(hasResult ? [...listing, 'display statistics', REPORTED.command] : []), 'quit']));
      } else if (phase === 'configuring') {
        if (/ERROR|unknown parameter/.test(line) && !line.includes(`unknown parameter <${IPOPT_OPTIONS.parameter}>`))
          throw new InputError(`scip refused a parameter: ${line.replace(/^.*(ERROR|WARNING): /, '')}`);
        // The emphasis prints hundreds of settings.
        if (!/^(SCIP> )?\S+\/\S+ = /.test(line)) onLog?.(line);
      } else if (phase === 'solving') {
        log.read(line, budget.elapsed());
        onLog?.(line);
      } else if (!pool.read(line)) {
        Object.assign(statistics, heuristic && heuristicCounts(line, heuristic));
        onLog?.(line);
      }
    },
  });
  if (by === 'exit' || (by === 'watchdog' && endedAt > 0)) throw new Error(`scip gave no result and ${description}`);
  if (by === 'watchdog') return { log, statistics, endedAt: budget.elapsed() };
  if (log.solutionCount && pool.solutions.length === 0)
    throw new Error("scip's output could not be read: it listed none of its solutions");
  return { log, pool: pool.solutions, statistics, endedAt };
}

function script(commands: readonly string[]): string {
  return commands.map((command) => `${command}\n`).join('');
}
