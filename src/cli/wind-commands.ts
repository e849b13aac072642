import { Option, type Command } from 'commander';
import { WAKE_NAMES } from './choices.js';
import {
  integerUpTo,
  JSON_HELP,
  length,
  positiveInteger,
  positiveNumber,
  repeated,
  share,
  wholeNumber,
} from './flags.js';
import type { FitFlags } from './wind-fit.js';
import type { EnergyFlags, LayoutFlags } from './wind-layout.js';

const MAX_TURBINES = 1000;
const MAX_SITES = 5000;

export function addWindCommands(program: Command): void {
  const wind = program.command('wind').description('wind records, layouts and their energy');

  withRecords(wind.command('fit').description('fit sector frequencies and Weibull parameters to wind records'))
    .option('--out <file.json>', 'write the climate here, for a region of your own')
    .action(async (files: string[], flags: FitFlags) => {
      process.exitCode = (await import('./wind-fit.js')).fitCommand(files, flags);
    });

  withTurbine(withRecords(wind.command('layout').description('place turbines for the most energy')))
    .requiredOption(
      '--boundary <shape>',
      'rectangle:W,H[,X,Y], circle:R[,X,Y], polygon:X,Y,… or a CSV of corners, in metres',
    )
    .option('--exclude <shape>', 'where no turbine may stand; may be repeated', repeated)
    .requiredOption('--count <n>', 'the number of turbines', integerUpTo(MAX_TURBINES))
    .addOption(
      new Option('--spacing <length>', 'the least distance, in metres or as 3D in rotor diameters')
        .argParser(length)
        .default(length('3D'), '3D'),
    )
    .option('--sites <n>', 'about how many candidate sites the MBQP has', integerUpTo(MAX_SITES), 1000)
    .option('--no-refine', 'keep the turbines on the candidate sites')
    .option('--model <file>', 'a model.json that guides the choice of sites')
    .option('--time-limit <seconds>', 'when to stop (default: 20, or none with --iterations)', positiveNumber)
    .option('--iterations <n>', 'stop after this many moves, which repeats exactly', positiveInteger)
    .option('--seed <n>', 'the seed of all random choices', wholeNumber, 0)
    .option('--out <file.csv>', 'write the coordinates here', 'layout.csv')
    .option('--svg <file.svg>', 'draw the layout here (default: beside the coordinates)')
    .action(async (files: string[], flags: LayoutFlags) => {
      process.exitCode = await (await import('./wind-layout.js')).layoutCommand(files, flags);
    });

  const energy = wind
    .command('energy')
    .description("compute a layout's yearly energy")
    .argument('<layout>', 'a CSV with the columns x and y, in metres');
  withTurbine(withRecords(energy)).action(async (layout: string, files: string[], flags: EnergyFlags) => {
    process.exitCode = (await import('./wind-layout.js')).energyCommand(layout, files, flags);
  });
}

function withRecords(command: Command): Command {
  return command
    .argument('<record...>', 'wind records of one site, or a site that comes with mbqp, such as hawaii/oahu-north')
    .option('--height <metres>', 'the height to read, or that of a record that states none', positiveNumber)
    .option('--hub-height <metres>', 'scale the speeds to this height', positiveNumber)
    .option('--shear <exponent>', 'of the power law that scales them (default: 0.11, for open sea)', share)
    .option('--sectors <n>', 'how many to fit (default: 12, or those of a rose)', integerUpTo(360))
    .option('--speed-column <title>', 'where the title does not tell')
    .option('--direction-column <title>', 'where the title does not tell')
    .option('--json', JSON_HELP);
}

function withTurbine(command: Command): Command {
  return command
    .option('--turbine <name|file>', 'iea-15mw, nrel-5mw, iea37, a FLORIS YAML file or a CSV of curves', 'iea-15mw')
    .option('--diameter <metres>', 'of the rotor, where the file gives none', positiveNumber)
    .addOption(new Option('--wake <model>').choices(WAKE_NAMES).default('jensen'))
    .option('--wake-growth <rate>', 'default: 0.05 for jensen, 0.0324555 for gaussian', share);
}
