import { InvalidArgumentError, type Command } from 'commander';
import { parseDecimal } from '../../base/files/decimal.js';
import { realistic, type Ranged } from '../../wind/formats/ranges.js';
import { unitNames } from '../../wind/formats/units.js';
import { MAX_TURBINES } from '../../wind/limits.js';
import { SPEED_UNITS, WAKE_NAMES } from '../choices.js';
import {
  among,
  integerUpTo,
  JSON_HELP,
  lazily,
  length,
  nonNegativeNumber,
  positiveInteger,
  positiveNumber,
  repeated,
  wholeNumber,
} from '../flags.js';

const MAX_SITES = 5000;
const MAX_THREADS = 256;
const RECORDS_HELP = 'wind records of one site, or a site that comes with mbqp, such as hawaii/oahu-north';

export function addWindCommands(program: Command): void {
  const wind = program.command('wind').description('wind records, layouts and their energy');

  const fit = wind.command('fit').description('fit sector frequencies and Weibull parameters to wind records');
  withRecordFlags(fit.argument('<record...>', RECORDS_HELP))
    .option('--out <file.json>', 'write the climate here, for a region of your own')
    .action(lazily(async () => (await import('./fit.js')).fitCommand));

  withFarm(wind.command('layout').description('place turbines for the most energy'))
    .option(
      '--boundary <shape>',
      'rectangle:W,H[,X,Y], circle:R[,X,Y], polygon:X,Y,…, or a GeoJSON, KML, CSV or windIO file; may be repeated',
      repeated,
    )
    .option('--exclude <shape>', 'where no turbine may stand; may be repeated', repeated)
    .option('--start <layout>', 'improve this layout')
    .option('--count <n>', "the number of turbines (default: the start's)", integerUpTo(MAX_TURBINES))
    .option(
      '--spacing <length>',
      'the least distance, in metres or rotor diameters (default: 3D, or 2D with --system)',
      length,
    )
    .option('--sites <n>', 'about how many candidate sites the MBQP has', integerUpTo(MAX_SITES), 1000)
    .option('--no-refine', 'keep the turbines on the candidate sites')
    .option('--model <file>', 'a model.json that guides the choice of sites')
    .option(
      '--time-limit <seconds>',
      'how long the whole command may take (default: 20, or none with --iterations)',
      positiveNumber,
    )
    .option('--iterations <n>', 'stop after this many moves, which repeats exactly', positiveInteger)
    .option('--threads <n>', 'how many threads search at once', integerUpTo(MAX_THREADS), 1)
    .option('--seed <n>', 'the seed of all random choices', wholeNumber, 0)
    .option('--out <file.csv>', 'write the coordinates here', 'layout.csv')
    .option('--svg <file.svg>', 'draw the layout here (default: beside the coordinates)')
    .option(
      '--geojson <file>',
      'write the turbines as GeoJSON (default: beside the coordinates, for a site from a map)',
    )
    .option('--windio <file.yaml>', 'write a windIO wind farm')
    .action(lazily(async () => (await import('./layout.js')).layoutCommand));

  const energy = wind
    .command('energy')
    .description("compute a layout's yearly energy")
    .argument(
      '[layout]',
      'a CSV with the columns x and y, or longitude and latitude; or a GeoJSON, KML or windIO file',
    );
  withFarm(energy).action(lazily(async () => (await import('./energy.js')).energyCommand));
}

function within(what: Ranged): (text: string) => number {
  return (text) => {
    const value = parseDecimal(text);
    if (Number.isNaN(value)) throw new InvalidArgumentError('Expected a number.');
    return realistic(what, value, (cause) => new InvalidArgumentError(`A${cause.slice(1)}.`));
  };
}

function withRecordFlags(command: Command): Command {
  return command
    .option('--height <metres>', 'the height to read, or that of a record that states none', positiveNumber)
    .option('--hub-height <metres>', 'scale the speeds to this height', within('height'))
    .option(
      '--shear <exponent>',
      "the exponent of the power law that scales them (default: the file's, or 0.11 for open sea)",
      within('shear exponent'),
    )
    .option(
      '--sectors <n>',
      'fit this many sectors, even to a long series (default: 12, or those of a rose)',
      integerUpTo(360),
    )
    .option('--speed-column <title>', 'the column of the speed, where its title does not tell')
    .option('--direction-column <title>', 'the column of the direction, where its title does not tell')
    .option('--frequency-column <title>', 'the column of the frequency, where its title does not tell, or none')
    .option('--time-column <title>', 'the column of the time, where its title does not tell, or none')
    .addOption(among('--speed-unit <unit>', 'the unit of a table that states none', SPEED_UNITS))
    .addOption(among('--direction-unit <unit>', 'the same for its directions', unitNames('direction')))
    .option('--ignore-quality', 'count every line, whatever its mark of quality')
    .option('--roughness <metres>', 'the class to read from a WAsP .lib file', nonNegativeNumber)
    .option('--json', JSON_HELP);
}

function withFarm(command: Command): Command {
  return withRecordFlags(command.argument('[record...]', RECORDS_HELP))
    .option('--system <file.yaml>', 'a windIO system, for whatever no other argument gives')
    .option('--turbine <name|file>', 'iea-15mw (default), nrel-5mw, iea37, or a windIO, FLORIS, .wtg or CSV file')
    .option('--turbine-table <n>', 'the table to read from a .wtg file', positiveInteger)
    .option('--diameter <metres>', "the rotor's diameter, where the file gives none", positiveNumber)
    .addOption(among('--wake <model>', 'the wake model (default: jensen)', WAKE_NAMES))
    .option(
      '--wake-growth <rate>',
      'how fast a wake widens (default: 0.05 for jensen, 0.0324555 for gaussian)',
      within('wake growth'),
    )
    .option('--exact-directions', "do not spread a table's directions over their sectors; for benchmarks")
    .option(
      '--crs <system>',
      'the system of coordinates that state none: lonlat, metres, EPSG:32632, a PROJ string or a .prj file',
    );
}
