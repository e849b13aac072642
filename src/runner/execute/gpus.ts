import { outputOf } from '../../base/processes/output.js';

const SECONDS_TO_LIST = 20;

/** The GPUs that this process may use: those that CUDA_VISIBLE_DEVICES names, or else all that the driver lists. */
export async function findGpus(): Promise<string[]> {
  const visible = process.env.CUDA_VISIBLE_DEVICES;
  if (visible !== undefined) return devicesIn(visible);
  // By UUID, as the driver and CUDA number the devices in different orders.
  const args = ['--query-gpu=uuid', '--format=csv,noheader'];
  const { stdout, failed } = await outputOf('nvidia-smi', args, { timeout: 1000 * SECONDS_TO_LIST });
  return failed ? [] : devicesIn(stdout.split('\n').join(','));
}

/** Reads a list as CUDA does, up to the first entry that names no device, such as -1. */
export function devicesIn(list: string): string[] {
  const entries = list.split(',').map((entry) => entry.trim());
  const end = entries.findIndex((entry) => !isDevice(entry));
  return [...new Set(end < 0 ? entries : entries.slice(0, end))];
}

export function isDevice(name: string): boolean {
  return /^(\d+|(GPU|MIG)-[\w/-]+)$/.test(name);
}
