// Simulated annealing in sweeps: for each item in turn, it proposes the item's other choices, and exchanges with some
// other items.

import { advance, noiseOffset, offsetBelow } from '../noise';
import { Layout, NONE } from './layout';
import { move } from './moves';
import { interactionOf } from './products';
import { adaptWeights, penaltyOfExchange, penaltyOfMove } from './rows';

let random: u64 = 0;

export function anneal(layout: Layout, sweeps: i32, temperature: f32, seed: u32): void {
  random = <u64>seed;
  for (let sweep = 0; sweep < sweeps; sweep++) {
    for (let item: usize = 0; item < layout.items; item += 4) {
      if (layout.canMove) proposeMoves(layout, item, temperature);
      if (layout.partners) proposeExchanges(layout, item, temperature);
    }
    adaptWeights(layout);
  }
}

function proposeMoves(layout: Layout, item: usize, temperature: f32): void {
  const state = layout.state;
  const slope = layout.slope;
  const noise = layout.noise;
  const first = load<usize>(layout.firstChoice + item);
  const end = load<usize>(layout.endChoice + item);
  let draws = advance(random);
  // The first accepted choice ends the loop, so it starts at a random one.
  let to = first + offsetBelow(draws, end - first);
  const from = load<usize>(layout.chosen + item);
  const own = load<f32>(slope + from);
  const penalty = <f32>state.penalty;
  let left = end - first;
  for (; left > 0; left -= 4, to = to + 4 === end ? first : to + 4) {
    draws = advance(draws);
    const limit = temperature * load<f32>(noise + noiseOffset(draws));
    const change = load<f32>(slope + to) - own;
    if (change - penalty >= limit || to === from) continue;
    if (load<usize>(layout.holder + load<usize>(layout.placeOf + to)) !== NONE) continue;
    const cost = layout.rowCount ? change + penaltyOfMove(layout, from, to) : change;
    if (cost >= limit) continue;
    move(layout, item, to, NONE, change);
    if (cost > temperature / 100) state.uphill++;
    break;
  }
  state.proposed += <f64>((end - first - left) >> 2);
  random = draws;
}

function proposeExchanges(layout: Layout, item: usize, temperature: f32): void {
  const state = layout.state;
  const items = layout.items;
  const places = layout.places;
  const slope = layout.slope;
  const chosen = layout.chosen;
  const position = layout.position;
  const noise = layout.noise;
  const isFactored = layout.factorCount > 0;
  const flows = layout.flows + (item >> 2) * items;
  let draws = advance(random);
  // With at least half of the items as partners, a sweep proposes every exchange once.
  let other = layout.partners * 8 + 4 >= items ? item : offsetBelow(draws, items);
  for (let left = layout.partners; left > 0;) {
    const from = load<usize>(chosen + item);
    const place = load<usize>(position + item);
    const own = load<f32>(slope + from);
    const penalty = <f32>state.penalty;
    const interactions = layout.interactions + (place >> 2) * places;
    const ownChoices = layout.table + (item >> 2) * places;
    const choicesHere = layout.table + place;
    while (left > 0) {
      left--;
      other = other + 4 === items ? 0 : other + 4;
      const otherPlace = load<usize>(position + other);
      const to = load<usize>(ownChoices + otherPlace);
      const otherTo = load<usize>(choicesHere + (other >> 2) * places);
      if (otherPlace === place || <isize>(to | otherTo) < 0) continue;
      const otherFrom = load<usize>(chosen + other);
      const interaction = isFactored
        ? load<f32>(flows + other) * load<f32>(interactions + otherPlace)
        : interactionOf(layout, from, to, otherFrom, otherTo);
      const change =
        load<f32>(slope + to) - own + (load<f32>(slope + otherTo) - load<f32>(slope + otherFrom)) + interaction;
      draws = advance(draws);
      const limit = temperature * load<f32>(noise + noiseOffset(draws));
      if (change - penalty >= limit) continue;
      const cost = layout.rowCount ? change + penaltyOfExchange(layout, from, to, otherFrom, otherTo) : change;
      if (cost >= limit) continue;
      move(layout, item, to, other, change);
      if (cost > temperature / 100) state.uphill++;
      break;
    }
  }
  state.proposed += <f64>layout.partners;
  random = draws;
}
