import { readFileSync } from 'node:fs';
import { arch, availableParallelism, cpus, totalmem, type } from 'node:os';
import { inPackage } from '../../base/files/package-folder.js';

let description: string | undefined;

/** What a task ran on. It names no host or user, as reports are passed around. */
export function describeMachine(): string {
  if (description) return description;
  const { name, version } = JSON.parse(readFileSync(inPackage('package.json'), 'utf8')) as Record<string, string>;
  const hardware = `${cpus()[0]?.model.trim() ?? 'unknown processor'}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GB`;
  description = `${hardware}, ${type()} ${arch()}, Node ${process.versions.node}, ${name} ${version}`;
  return description;
}
