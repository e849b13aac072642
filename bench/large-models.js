// Large mixed models. Each takes a model and a random source, as in mixed-models.js.
import { range, uniform, weighted } from './mixed-models.js';

const placesOf = (count, random) => range(count).map(() => [random.next(), random.next()]);
const distance = (one, other) => Math.hypot(one[0] - other[0], one[1] - other[1]);
const nearest = (count, places, to) =>
  range(places.length)
    .sort((a, b) => distance(places[a], to) - distance(places[b], to))
    .slice(0, count);

/** Items share a machine, and each run needs a setup that costs money and time. */
export const lotSizing = (items) => (model, random) => {
  const periods = 24;
  const loads = range(periods).map(() => []);
  for (let item = 0; item < items; item++) {
    const demands = range(periods).map((period) => random.below(period === 0 ? 70 : 100));
    const setUp = uniform(random, 200, 900);
    let rest = demands.reduce((sum, demand) => sum + demand);
    let stock = [];
    demands.forEach((demand, period) => {
      const [made, held, isSetUp] = [
        model.real(0, Infinity, 0, 0.004),
        model.real(0, Infinity, 1),
        model.binary(setUp),
      ];
      model.atMost(0, [made, 1], [isSetUp, -rest]);
      model.equal(demand, [made, 1], [held, -1], ...stock);
      loads[period].push([made, 1], [isSetUp, 20]);
      stock = [[held, 1]];
      rest -= demand;
    });
  }
  for (const load of loads) model.atMost(68 * items, ...load);
};

/** One item over very many periods. */
export const chain = (periods) => (model) => {
  let stock = [];
  for (let period = 0; period < periods; period++) {
    const isSetUp = model.binary(50 + ((7 * period) % 50));
    const [made, held] = [model.real(0, Infinity, 1 + (period % 3), 0.01), model.real(0, Infinity, 1)];
    model.equal(10 + ((11 * period) % 20), [made, 1], [held, -1], ...stock);
    model.atMost(0, [made, 1], [isSetUp, -100]);
    stock = [[held, 1]];
  }
};

/** Generators with ramps, start-up costs and least times up and down meet a day's load and a reserve. */
export const commitment = (units) => (model, random) => {
  const hours = range(24).map(() => ({ outputs: [], reserve: [] }));
  let capacity = 0;
  for (let unit = 0; unit < units; unit++) {
    const most = random.logUniform([40, 500]);
    const least = most * uniform(random, 0.25, 0.45);
    const [idle, slope, square] = [
      most * uniform(random, 3, 6),
      uniform(random, 15, 30),
      uniform(random, 0.5, 2) / most,
    ];
    const [startUp, spell] = [most * uniform(random, 4, 10), random.between(1, 8)];
    const day = hours.map(() => ({ isOn: model.binary(idle), output: model.real(0, most, slope, square) }));
    const starts = [];
    day.forEach(({ isOn, output }, hour) => {
      model.atMost(0, [output, 1], [isOn, -most]);
      model.atLeast(0, [output, 1], [isOn, -least]);
      hours[hour].outputs.push([output, 1]);
      hours[hour].reserve.push([isOn, most]);
      if (hour === 0) return;
      starts.push([model.real(0, 1, startUp), 1]);
      model.atLeast(0, starts.at(-1), [isOn, -1], [day[hour - 1].isOn, 1]);
      for (const sign of [1, -1]) model.atMost(0.45 * most, [output, sign], [day[hour - 1].output, -sign]);
      model.atMost(0, ...starts.slice(-spell), [isOn, -1]);
      if (hour >= spell) model.atMost(1, ...starts.slice(-spell), [day[hour - spell].isOn, 1]);
    });
    capacity += most;
  }
  hours.forEach(({ outputs, reserve }, hour) => {
    const load = capacity * (0.56 - 0.22 * Math.cos((Math.PI * (hour - 3)) / 12));
    model.equal(load, ...outputs);
    model.atLeast(1.1 * load, ...reserve);
  });
};

/** Customers split their demand among open sites, at a cost that grows with the square of each share. */
export const facility = (sites, customers) => (model, random) => {
  const places = placesOf(sites, random);
  const opens = places.map(() => model.binary(uniform(random, 1, 100)));
  for (const customer of placesOf(customers, random)) {
    const shares = places.map((place) => model.real(0, 1, 0, 50 * distance(place, customer)));
    shares.forEach((share, site) => model.atMost(0, [share, 1], [opens[site], -1]));
    model.equal(1, ...weighted(shares, 1));
  }
};

/** A sparse graph with weights of both signs. It has no continuous variables, and is here for its size. */
export const maxCut = (nodes) => (model, random) => {
  range(nodes).forEach(() => model.binary());
  for (let edge = 0; edge < 3 * nodes; edge++)
    model.square(random.below(2) || -1, 0, [edge % nodes, 1], [random.below(nodes), -1]);
};

/** Plants supply depots and depots supply shops. Sites have capacities, and each lane from a plant has a fixed charge. */
const twoEchelons = (plants, depots, shops) => (model, random) => {
  const [plantPlaces, depotPlaces] = [placesOf(plants, random), placesOf(depots, random)];
  const outflows = depotPlaces.map(() => []);
  for (const shop of placesOf(shops, random)) {
    const flows = nearest(8, depotPlaces, shop).map((depot) => {
      const flow = model.real(0, Infinity, 100 * distance(depotPlaces[depot], shop));
      outflows[depot].push([flow, 1]);
      return [flow, 1];
    });
    model.equal(random.between(5, 35), ...flows);
  }
  const supplies = plantPlaces.map(() => []);
  const depotSize = (90 * shops) / depots;
  depotPlaces.forEach((place, depot) => {
    const inflows = nearest(4, plantPlaces, place).map((plant) => {
      const length = distance(plantPlaces[plant], place);
      const flow = model.real(0, Infinity, 20 * length, 0.002);
      model.atMost(0, [flow, 1], [model.binary(2000 * length), -2 * depotSize]);
      supplies[plant].push([flow, 1]);
      return [flow, -1];
    });
    model.equal(0, ...outflows[depot], ...inflows);
    model.atMost(0, ...outflows[depot], [model.binary(uniform(random, 500, 1500)), -depotSize * uniform(random, 1, 2)]);
  });
  for (const supply of supplies)
    model.atMost(0, ...supply, [model.binary(uniform(random, 3000, 9000)), (-70 * shops) / plants]);
};

/** A signal is the sum of a few spikes that each fade away. Every spike that is used has a price. */
const spikes = (length) => (model, random) => {
  let truth = 0;
  let last = [];
  for (let step = 0; step < length; step++) {
    truth = 0.9 * truth + (random.next() < 0.04 ? uniform(random, 0.5, 3) : 0);
    const [level, spike] = [model.free(), model.real()];
    model.square(1, -truth - 0.3 * random.normal(), [level, 1]);
    model.equal(0, [level, -1], [spike, 1], ...last);
    model.atMost(0, [spike, 1], [model.binary(0.8), -10]);
    last = [[level, 0.9]];
  }
};

/** Reservoirs along rivers run turbines that have a least flow and a cost to start, and what they lack is bought. */
const rivers = (count, dams, hours) => (model, random) => {
  const supply = range(hours).map(() => [[model.real(0, Infinity, 20, 0.5 / (count * dams)), 1]]);
  for (let river = 0; river < count; river++) {
    let arriving = range(hours).map(() => []);
    for (let dam = 0; dam < dams; dam++) {
      const [most, head, inflow] = [
        uniform(random, 8, 14) * (1 + dam),
        uniform(random, 0.5, 1.5),
        uniform(random, 2, 6),
      ];
      let level = model.real(4 * most, 4 * most);
      let wasOn = [];
      arriving = arriving.map((above, hour) => {
        const [flow, spill, isOn] = [model.real(0, most, 0, 10 / most), model.real(), model.binary(4 * most)];
        const next = model.real(hour === hours - 1 ? 4 * most : 0, 8 * most);
        model.atMost(0, [flow, 1], [isOn, -most]);
        model.atLeast(0, [flow, 1], [isOn, -0.4 * most]);
        model.atLeast(0, [model.real(0, 1, 12 * most), 1], [isOn, -1], ...wasOn);
        model.equal(inflow, [next, 1], [level, -1], [flow, 1], [spill, 1], ...above);
        supply[hour].push([flow, head]);
        level = next;
        wasOn = [[isOn, 1]];
        return weighted([flow, spill], -1);
      });
    }
  }
  supply.forEach((sum, hour) =>
    model.atLeast(count * dams * (25 + 10 * Math.sin(hour / 3.8) + random.normal()), ...sum),
  );
};

/** Vehicles charge at no less than a least power while they are parked, at sites with few plugs and a cost of peaks. */
const charging = (sites, vehicles) => (model, random) => {
  for (let site = 0; site < sites; site++) {
    const slots = range(48).map(() => ({ powers: [], plugs: [] }));
    for (let vehicle = 0; vehicle < vehicles; vehicle++) {
      const arrival = random.below(30);
      const stay = slots.slice(arrival, arrival + random.between(8, 18));
      const powers = stay.map((slot, k) => {
        const [power, isPlugged] = [model.real(0, 11, 0.3 + 0.1 * Math.sin((arrival + k) / 7)), model.binary(0.2)];
        model.atMost(0, [power, 1], [isPlugged, -11]);
        model.atLeast(0, [power, 1], [isPlugged, -4]);
        slot.powers.push([power, 1]);
        slot.plugs.push([isPlugged, 1]);
        return [power, 1];
      });
      model.equal(uniform(random, 15, 60), ...powers, [model.real(0, Infinity, 2), 1]);
    }
    for (const { powers, plugs } of slots) {
      model.equal(0, ...powers, [model.real(0, Infinity, 0, 0.1 / vehicles), -1]);
      if (plugs.length > 0) model.atMost(Math.ceil(vehicles / 7), ...plugs);
    }
  }
};

/** Lines of a grid may be switched off, which lifts their law of flow and saves their upkeep. */
const switching = (side) => (model, random) => {
  const buses = range(side * side).map(() => ({ angle: model.real(-3, 3), flows: [] }));
  buses.forEach((bus, k) => {
    for (const other of [k % side > 0 && buses[k - 1], buses[k - side]].filter(Boolean)) {
      const [limit, susceptance, isOn] = [uniform(random, 15, 50), uniform(random, 100, 300), model.binary(30)];
      const flow = model.real(-limit, limit);
      const law = weighted([flow, bus.angle, other.angle], [1, -susceptance, susceptance]);
      for (const sign of [1, -1]) {
        model.atMost(0, [flow, sign], [isOn, -limit]);
        model.atMost(6 * susceptance, ...law.map(([each, factor]) => [each, sign * factor]), [isOn, 6 * susceptance]);
      }
      bus.flows.push([flow, -1]);
      other.flows.push([flow, 1]);
    }
  });
  for (const { flows } of buses) {
    const plant = random.next() < 0.25 ? [[model.real(0, 120, uniform(random, 10, 40), 0.1), 1]] : [];
    model.equal(uniform(random, 2, 20), ...flows, ...plant, [model.real(0, Infinity, 300), 1]);
  }
};

/** A portfolio under a factor model, with a fee and a least amount for each asset that is held. */
const fees = (assets, factors) => (model, random) => {
  const holdings = range(assets).map(() => {
    const holding = model.real(0, Infinity, -uniform(random, 0, 0.1), uniform(random, 0.005, 0.02));
    const isHeld = model.binary(0.05);
    model.atMost(0, [holding, 1], [isHeld, -20]);
    model.atLeast(0, [holding, 1], [isHeld, -1]);
    return holding;
  });
  for (let factor = 0; factor < factors; factor++) {
    const exposed = holdings.filter(() => factor === 0 || random.next() < 0.2);
    model.equal(0, ...exposed.map((holding) => [holding, 0.3 + random.normal()]), [model.free(2 / assets), -1]);
  }
  model.equal(assets / 3, ...weighted(holdings, 1));
  model.atMost(assets / 12, ...holdings.map((holding) => [holding + 1, 1]));
};

/** Kinds that no choice in the network or its strategies was made on. At a size of 10 each is as in `UNSEEN`. */
export const UNSEEN_BY_SIZE = {
  'two-echelons': (size) =>
    twoEchelons(Math.max(4, Math.round(4 * size)), Math.round(30 * size), Math.round(300 * size)),
  spikes: (size) => spikes(Math.round(1000 * size)),
};

/** Kinds that no choice in the search was made on. */
export const UNSEEN = {
  'two-echelons': twoEchelons(40, 300, 3000),
  spikes: spikes(10_000),
  rivers: rivers(12, 4, 168),
  charging: charging(20, 50),
  switching: switching(45),
  fees: fees(5000, 20),
};
