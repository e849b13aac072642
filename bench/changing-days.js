// Unit commitment for a made-up fleet of 20 units, with each day's date in the names. Later days also change the model.
import { range, uniform } from './mixed-models.js';
import { dayProblem } from './power-days.js';
import { importSources } from './sources.js';

const { Random } = await importSources('base/random');

const UNITS = 20;
/** What happens to a day that is not in the past, in turn. */
export const CHANGES = ['date', 'a unit less', 'a unit more', '25 hours'];

function drawUnit(random, id) {
  const most = random.between(50, 500);
  const spell = random.between(1, 8);
  return {
    id,
    most,
    least: Math.round(uniform(random, 0.2, 0.3) * most),
    ramp: 0.45 * most,
    hoursOn: spell,
    hoursOff: spell,
    startCost: random.between(200, 5000),
    runningCost: random.between(200, 1000),
    linear: uniform(random, 15, 30),
    square: uniform(random, 0.001, 0.013),
  };
}

export function changingDay(day, change = 'date') {
  const [ofFleet, random] = [new Random('fleet'), new Random('day', day)];
  const fleet = range(UNITS).map((k) => drawUnit(ofFleet, k + 1));
  const capacity = fleet.reduce((sum, { most }) => sum + most, 0);
  if (change === 'a unit less') fleet.splice(random.below(UNITS), 1);
  if (change === 'a unit more') fleet.push(drawUnit(random, UNITS + 1));
  const [level, morning, evening] = [uniform(random, 0.85, 1.1), uniform(random, 9, 11), uniform(random, 18, 20)];
  const peak = (hour, at) => 0.26 * Math.exp(-(((hour - at) / 4) ** 2));
  const load = range(change === '25 hours' ? 25 : 24).map(
    (hour) => capacity * level * (0.35 + peak(hour, morning) + peak(hour, evening)) * (1 + 0.02 * random.normal()),
  );
  const date = new Date(Date.UTC(2025, 0, 1 + day)).toISOString().slice(0, 10).replaceAll('-', '_');
  const units = fleet.map((unit) => ({ ...unit, id: `d${date}_g${unit.id}` }));
  return dayProblem(units, load, new Array(load.length).fill(0));
}
