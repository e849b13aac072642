import type { Command } from 'commander';
import { FORMAT_NAMES, REPEATS, SENSES, TRIANGLES } from './choices.js';
import { among, positiveInteger } from './flags.js';

/** The flags of every command that reads problem files. */
export function withReadFlags(command: Command): Command {
  return command
    .addOption(among('--format <name>', "the problem's format (default: what its name says)", FORMAT_NAMES))
    .addOption(among('--sense <name>', 'the sense of a matrix, qubo or orlib file', SENSES))
    .addOption(among('--triangle <name>', 'whether an entry (i, j) stands for (j, i) too', TRIANGLES))
    .addOption(among('--repeats <name>', 'whether a pair that is listed twice adds up', REPEATS))
    .option('--pick <n>', 'which problem of an orlib file, from 1', positiveInteger);
}
