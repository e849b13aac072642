#!/usr/bin/env node
import { CommanderError } from 'commander';
import { lacksFlagsForCap, withAdviceOnMemory } from '../base/address-space.js';
import { InputError, messageOf } from '../base/input-error.js';
import { EXIT } from './exit-codes.js';
import { program } from './program.js';
import { watchStandardStreams } from './standard-streams.js';

watchStandardStreams();
process.on('uncaughtException', (error) => process.exit(report(error)));

try {
  if (lacksFlagsForCap()) process.exitCode = await (await import('./restart.js')).restartUnderCap();
  else {
    if (process.env.MBQP_STARTER) (await import('./restart.js')).endWithStarter();
    await program.parseAsync();
  }
} catch (error) {
  process.exitCode = report(error);
}

/** Gives the exit code. */
function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  console.error(messageOf(withAdviceOnMemory(error)));
  return error instanceof InputError ? EXIT.badInput : EXIT.failed;
}
