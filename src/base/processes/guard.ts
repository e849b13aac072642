/** Ends a command's leftover processes, but not the guard or the shell, which trap it. Programs rarely handle it. */
export const SWEEP_SIGNAL = 'VTALRM';

/**
 * The program leads a process group of its own, beside a guard that waits on a pipe from us. The pipe closes however we
 * end, kill -9 included, and the guard then kills the whole group. execa alone would leave grandchildren and orphans.
 */
export const GUARD = `
folder=$1; shift
trap '' ${SWEEP_SIGNAL}
( trap '' INT TERM HUP; read -r _ <&3; kill -s KILL $$; cd /; rm -rf -- "$folder"; kill -s KILL 0 ) </dev/null >/dev/null 2>&1 &
trap - ${SWEEP_SIGNAL}
exec "$@" 2>&1 3<&-`;

export function killGroup(leader: number | undefined, signal: NodeJS.Signals): void {
  try {
    if (leader) process.kill(-leader, signal);
  } catch {
    // The group is gone already.
  }
}
