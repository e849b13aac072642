// Further kinds of mixed model, written as a practitioner would, big Ms and all. Each takes a model and a random source.

export const range = (count) => Array.from({ length: count }, (_, k) => k);
export const uniform = (random, low, high) => low + (high - low) * random.next();
const dot = (one, other) => one.reduce((sum, value, k) => sum + value * other[k], 0);
export const weighted = (variables, weights) => variables.map((variable, k) => [variable, weights[k] ?? weights]);

/** Short forms over a `ProblemBuilder`. A sum is a list of [variable, coefficient]. */
export function modelOn(builder) {
  const row = (lower, upper, sum) => builder.addRow({ name: `r${builder.rows.length}`, lower, upper }, sum);
  const costing = (variable, cost, square) => {
    builder.addLinear(variable, cost);
    builder.addProduct(variable, variable, square);
    return variable;
  };
  return {
    binary: (cost = 0) => costing(builder.addBinary(`z${builder.variables.length}`), cost, 0),
    real: (lower = 0, upper = Infinity, cost = 0, square = 0) =>
      costing(builder.addContinuous(`y${builder.variables.length}`, lower, upper), cost, square),
    free: (square = 0) =>
      costing(builder.addContinuous(`y${builder.variables.length}`, -Infinity, Infinity), 0, square),
    atMost: (side, ...sum) => row(-Infinity, side, sum),
    atLeast: (side, ...sum) => row(side, Infinity, sum),
    equal: (side, ...sum) => row(side, side, sum),
    product: (one, other, coefficient) => builder.addProduct(one, other, coefficient),
    /** Adds weight · (constant + sum)². */
    square(weight, constant, ...sum) {
      builder.constant += weight * constant ** 2;
      for (const [one, a] of sum) {
        builder.addLinear(one, 2 * weight * constant * a);
        for (const [other, b] of sum) builder.addProduct(one, other, weight * a * b);
      }
    },
  };
}

/** Arcs with a fixed charge carry supplies to demands, with congestion or else with economies of scale. */
const network =
  (nodes, degree, isConcave = false) =>
  (model, random) => {
    const places = range(nodes).map(() => [random.next(), random.next()]);
    const distance = (i, j) => Math.hypot(places[i][0] - places[j][0], places[i][1] - places[j][1]);
    const demands = range(nodes).map((node) => (node < 3 || random.next() < 0.4 ? 0 : random.between(5, 25)));
    const total = demands.reduce((sum, demand) => sum + demand);
    const balances = range(nodes).map(() => []);
    for (const head of range(nodes)) {
      const nearest = range(nodes).sort((a, b) => distance(a, head) - distance(b, head));
      for (const tail of new Set([...nearest.slice(1, degree), (head + 1) % nodes])) {
        const length = 0.05 + distance(tail, head);
        const square = uniform(random, 0.02, 0.1) * length;
        const flow = isConcave
          ? model.real(0, total, 20 * length, (-100 * square) / total)
          : model.real(0, Infinity, 5 * length, square);
        model.atMost(0, [flow, 1], [model.binary(uniform(random, 300, 900) * length), -total]);
        balances[head].push([flow, 1]);
        balances[tail].push([flow, -1]);
      }
    }
    balances.forEach((sum, node) =>
      node < 3 ? model.atLeast(-total / 2, ...sum) : model.equal(demands[node], ...sum),
    );
  };

/** Least trimmed squares. A dropped point has either a free shift, or its two rows switched off. */
const outliers = (points, features, hasShifts) => (model, random) => {
  const truth = range(features).map(() => 2 * random.normal());
  const slopes = truth.map(() => model.free());
  const dropped = range(points).map((point) => {
    const isBad = point % 7 === 0;
    const x = truth.map((_, k) => random.normal() + (isBad && k === 0 ? 4 : 0));
    const y = dot(x, truth) + random.normal() + (isBad ? uniform(random, 8, 20) : 0);
    const z = model.binary();
    const fit = weighted(slopes, x);
    if (hasShifts) {
      const shift = model.free();
      model.equal(y, ...fit, [model.free(1), 1], [shift, 1]);
      model.atMost(0, [shift, 1], [z, -200]);
      model.atLeast(0, [shift, 1], [z, 200]);
    } else {
      const error = model.real(0, Infinity, 0, 1);
      model.atLeast(y, ...fit, [error, 1], [z, 200]);
      model.atMost(y, ...fit, [error, -1], [z, -200]);
    }
    return z;
  });
  model.atMost(Math.ceil(points / 6), ...weighted(dropped, 1));
};

/** Tracks an index with few assets, each held above a least amount, in dollars. */
const tracking = (assets, held) => (model, random) => {
  const wealth = 1e6;
  const holdings = range(assets).map(() => model.real());
  const chosen = holdings.map((holding) => {
    const z = model.binary();
    model.atMost(0, [holding, 1], [z, -0.2 * wealth]);
    model.atLeast(0, [holding, 1], [z, -0.02 * wealth]);
    model.square(uniform(random, 0.01, 0.05) / wealth, -wealth / assets, [holding, 1]);
    return z;
  });
  for (const factor of range(12)) {
    const loadings = holdings.map(() => (factor === 0 ? 1 : 0) + 0.5 * random.normal());
    const exposure = loadings.reduce((sum, loading) => sum + (loading * wealth) / assets, 0);
    model.equal(exposure, ...weighted(holdings, loadings), [model.free(0.04 / wealth), -1]);
  }
  model.equal(wealth, ...weighted(holdings, 1));
  model.atMost(held, ...weighted(chosen, 1));
};

/** k-means in the plane. */
const clustering = (points, clusters) => (model, random) => {
  const centres = range(clusters).map(() => range(2).map(() => model.real(0, 10)));
  for (let point = 0; point < points; point++) {
    const place = range(2).map(() => uniform(random, 0, 10));
    const errors = place.map(() => model.real(0, Infinity, 0, 1));
    const member = centres.map((centre) => {
      const z = model.binary();
      for (const axis of range(2)) {
        model.atLeast(place[axis] - 10, [errors[axis], 1], [centre[axis], 1], [z, -10]);
        model.atLeast(-place[axis] - 10, [errors[axis], 1], [centre[axis], -1], [z, -10]);
      }
      return z;
    });
    model.equal(1, ...weighted(member, 1));
  }
};

/** A job shop with squared tardiness. */
const jobShop = (jobs, machines) => (model, random) => {
  const bigM = 1e4;
  const onMachine = range(machines).map(() => []);
  for (let job = 0; job < jobs; job++) {
    let last;
    for (const machine of random.shuffled(range(machines))) {
      const step = { start: model.real(last ? 0 : random.below(30)), time: random.between(3, 20) };
      if (last) model.atLeast(last.time, [step.start, 1], [last.start, -1]);
      for (const other of onMachine[machine]) {
        const isFirst = model.binary();
        model.atLeast(step.time - bigM, [other.start, 1], [step.start, -1], [isFirst, -bigM]);
        model.atLeast(other.time, [step.start, 1], [other.start, -1], [isFirst, bigM]);
      }
      onMachine[machine].push(step);
      last = step;
    }
    const due = 12 * machines + random.below(6 * jobs);
    model.atLeast(last.time - due, [model.real(0, Infinity, 0, random.between(1, 3)), 1], [last.start, -1]);
  }
};

/** A noisy signal, fitted by one that jumps a few times. */
const changePoints = (length, jumps) => (model, random) => {
  let level = 0;
  const fitted = range(length).map(() => {
    if (random.next() < jumps / length) level += 2 * random.normal();
    const variable = model.free();
    model.square(1, -level - random.normal(), [variable, 1]);
    return variable;
  });
  const allowed = fitted.slice(1).map((variable, k) => {
    const z = model.binary();
    model.atMost(0, [variable, 1], [fitted[k], -1], [z, -50]);
    model.atLeast(0, [variable, 1], [fitted[k], -1], [z, 50]);
    return z;
  });
  model.atMost(jumps, ...weighted(allowed, 1));
};

/** Heaters that are on or off keep rooms near their set points, and only some may run at once. */
const heaters = (rooms, steps) => (model, random) => {
  const running = range(steps).map(() => []);
  for (let room = 0; room < rooms; room++) {
    const kept = uniform(random, 0.85, 0.95);
    const gain = (1 - kept) * uniform(random, 25, 35);
    let last = model.real(19, 19);
    for (const step of range(steps)) {
      const z = model.binary(0.3 + 0.2 * Math.sin(step / 3));
      const heat = model.real(12, 28);
      model.equal((1 - kept) * (8 + 4 * Math.sin(step / 5)), [heat, 1], [last, -kept], [z, -gain]);
      model.square(1, -20, [heat, 1]);
      running[step].push([z, 1]);
      last = heat;
    }
  }
  for (const sum of running) model.atMost(Math.ceil(rooms / 2), ...sum);
};

/** A support vector machine with the ramp loss. */
const rampLoss = (points, features) => (model, random) => {
  const truth = range(features).map(() => random.normal());
  const weights = truth.map(() => model.free(0.5));
  const bias = model.free();
  for (let point = 0; point < points; point++) {
    const x = truth.map(() => random.normal());
    const label = Math.sign(dot(x, truth) + 0.5 * random.normal()) * (random.next() < 0.1 ? -1 : 1);
    const margin = weighted(
      [...weights, bias],
      [...x, 1].map((value) => label * value),
    );
    model.atLeast(1, ...margin, [model.real(0, 2, 1), 1], [model.binary(2), 100]);
  }
};

/** Rooms that may not overlap are drawn together by the squares of their distances. */
const floorPlan = (count) => (model, random) => {
  const side = 6 * Math.sqrt(count);
  const rooms = range(count).map(() =>
    range(2).map(() => {
      const half = uniform(random, 1, 3);
      return { half, centre: model.real(half, side - half) };
    }),
  );
  rooms.forEach((room, k) => {
    for (const other of rooms.slice(0, k)) {
      const traffic = random.next() < 0.5 ? random.between(1, 6) : 0;
      const ways = range(4).map((way) => {
        const [one, two] = (way % 2 ? [room, other] : [other, room]).map((each) => each[way >> 1]);
        const z = model.binary();
        model.atLeast(one.half + two.half - side, [one.centre, 1], [two.centre, -1], [z, -side]);
        model.square(traffic / 2, 0, [one.centre, 1], [two.centre, -1]);
        return z;
      });
      model.equal(1, ...weighted(ways, 1));
    }
  });
};

/** Each customer goes to one open depot, whose cost grows with the square of its load. */
const singleSource = (depots, customers) => (model, random) => {
  const sites = range(depots).map(() => ({ at: [random.next(), random.next()], served: [] }));
  for (let customer = 0; customer < customers; customer++) {
    const [x, y] = [random.next(), random.next()];
    const demand = random.between(5, 35);
    const choices = sites.map(({ at, served }) => {
      const z = model.binary(10 * demand * Math.hypot(at[0] - x, at[1] - y));
      served.push([z, demand]);
      return z;
    });
    model.equal(1, ...weighted(choices, 1));
  }
  for (const { served } of sites) {
    const load = model.real(0, Infinity, 0, uniform(random, 0.002, 0.006));
    model.equal(0, ...served, [load, -1]);
    model.atMost(
      0,
      [load, 1],
      [model.binary(uniform(random, 300, 700)), (-uniform(random, 40, 70) * customers) / depots],
    );
  }
};

/** Which products to make and at what prices. Revenue is price times sales, and a dear product drives buyers to others. */
const pricing = (products, machines) => (model, random) => {
  const prices = range(products).map(() => model.real(uniform(random, 5, 10), uniform(random, 30, 60)));
  const sales = prices.map((price) => {
    const sold = model.real(0, Infinity, uniform(random, 5, 15));
    const rivals = range(2).map(() => [prices[random.below(products)], -uniform(random, 0.1, 0.5)]);
    model.product(price, sold, -1);
    model.atMost(uniform(random, 130, 250), [sold, 1], [price, uniform(random, 3, 6)], ...rivals);
    model.atMost(0, [sold, 1], [model.binary(uniform(random, 200, 900)), -300]);
    return sold;
  });
  for (let machine = 0; machine < machines; machine++)
    model.atMost(15 * products, ...sales.map((sold) => [sold, random.next()]));
};

/** Several commodities share arcs that have a fixed charge, a capacity, and a square of their load. */
const commodities = (nodes, degree, count) => (model, random) => {
  const demands = range(count).map(() => random.between(5, 25));
  const balances = demands.map(() => range(nodes).map(() => []));
  for (const tail of range(nodes)) {
    const heads = new Set([(tail + 1) % nodes, ...random.shuffled(range(nodes)).slice(0, degree)]);
    heads.delete(tail);
    for (const head of heads) {
      const cost = uniform(random, 1, 6);
      const flows = demands.map(() => model.real(0, Infinity, cost));
      const load = model.real(0, Infinity, 0, 0.01);
      model.equal(0, ...weighted(flows, 1), [load, -1]);
      model.atMost(0, [load, 1], [model.binary(uniform(random, 100, 400)), -uniform(random, 40, 120)]);
      flows.forEach((flow, k) => {
        balances[k][head].push([flow, 1]);
        balances[k][tail].push([flow, -1]);
      });
    }
  }
  demands.forEach((demand, k) => {
    const [source, sink] = random.shuffled(range(nodes));
    balances[k].forEach((sum, node) => model.equal(demand * ((node === sink) - (node === source)), ...sum));
  });
};

/** Batteries flatten a load. In each hour, each either rests, or charges or discharges at no less than a least power. */
const batteries = (count, hours) => (model, random) => {
  const grid = range(hours).map(() => [[model.free(1), -1]]);
  for (let battery = 0; battery < count; battery++) {
    const power = uniform(random, 2, 6);
    let level = model.real(power, power);
    for (const sum of grid) {
      const [into, out] = range(2).map(() => model.real());
      const modes = [into, out].map((flow) => {
        const isOn = model.binary(uniform(random, 2, 8));
        model.atMost(0, [flow, 1], [isOn, -power]);
        model.atLeast(0, [flow, 1], [isOn, -0.5 * power]);
        return isOn;
      });
      model.atMost(1, ...weighted(modes, 1));
      const next = model.real(0, 4 * power);
      model.equal(0, [next, -1], [level, 1], [into, 0.9], [out, -1.1]);
      sum.push([into, 1], [out, -1]);
      level = next;
    }
  }
  grid.forEach((sum, hour) => model.equal(-count * (2 + 3 * Math.sin(hour / 3.8) + random.normal()), ...sum));
};

/** Orders go to suppliers whose unit price falls in steps with the amount. A shortfall costs its square. */
const discounts = (suppliers, goods) => (model, random) => {
  const bought = range(goods).map(() => [[model.real(0, Infinity, 0, 2), 1]]);
  for (let supplier = 0; supplier < suppliers; supplier++) {
    const offered = random.shuffled(range(goods)).slice(0, 6);
    const prices = offered.map(() => uniform(random, 8, 14));
    const step = uniform(random, 20, 50);
    const tiers = range(4).map((tier) => {
      const isChosen = model.binary(30);
      const amounts = prices.map((price) => model.real(0, Infinity, price * (1 - 0.08 * tier)));
      model.atLeast(0, ...weighted(amounts, 1), [isChosen, -tier * step]);
      model.atMost(0, ...weighted(amounts, 1), [isChosen, -(tier + 1) * step]);
      offered.forEach((good, k) => bought[good].push([amounts[k], 1]));
      return isChosen;
    });
    model.atMost(1, ...weighted(tiers, 1));
  }
  for (const sum of bought) model.equal(uniform(random, 20, 100), ...sum);
};

export const MODELS = {
  commodities: commodities(20, 5, 25),
  batteries: batteries(6, 72),
  discounts: discounts(60, 40),
  'concave-network': network(60, 6, true),
  pricing: pricing(100, 6),
  'network-40': network(40, 6),
  'network-120': network(120, 7),
  'outliers-shifted': outliers(200, 8, true),
  'outliers-switched': outliers(100, 5, false),
  tracking: tracking(200, 15),
  clustering: clustering(40, 4),
  'job-shop': jobShop(8, 5),
  'one-machine': jobShop(18, 1),
  'change-points': changePoints(300, 10),
  heaters: heaters(5, 36),
  'ramp-loss': rampLoss(150, 6),
  'floor-plan': floorPlan(9),
  'single-source': singleSource(15, 60),
};
