// Tabu search with Taillard's rules. Each step makes the best move or exchange. Returning to a choice is tabu for a
// while, an exchange is tabu only if both of its halves are, and a move to a new best point is always allowed.

import { advance, offsetBelow } from '../noise';
import { Layout, NONE } from './layout';
import { move } from './moves';
import { interactionOf } from './products';
import { adaptWeights, penaltyOfExchange, penaltyOfMove } from './rows';

let bestCost: f32 = 0;
let bestChange: f32 = 0;
let bestItem: usize = 0;
let bestTo: usize = 0;
let bestOther: usize = 0;

/** Makes up to `count` moves, but stops after `patience` without a new best point. Returns the number made. */
export function tabuMoves(layout: Layout, count: i32, patience: i32, tenure: f32, seed: u32): i32 {
  const state = layout.state;
  let random = <u64>seed;
  let made = 0;
  for (; made < count && state.moves - state.lastProgress < <f64>patience; made++) {
    const now = <i32>++state.moves;
    random = advance(random);
    bestCost = f32.MAX_VALUE;
    // Starting the scan anywhere breaks ties at random.
    let item = offsetBelow(random, layout.items);
    const aspiration = <f32>(state.bestObjective - state.objective - state.penalty - 1e-6 * abs(state.objective));
    for (let left = layout.items; left > 0; left -= 4, item = item + 4 === layout.items ? 0 : item + 4) {
      if (layout.canMove) scanMoves(layout, item, now, aspiration);
      if (layout.partners) scanExchanges(layout, item, now, aspiration);
    }
    if (bestCost < f32.MAX_VALUE) {
      random = advance(random);
      makeTabu(layout, bestItem, now, tenure, random);
      if (bestOther !== NONE) makeTabu(layout, bestOther, now, tenure, random << 16);
      move(layout, bestItem, bestTo, bestOther, bestChange);
    }
    adaptWeights(layout);
  }
  return made;
}

function makeTabu(layout: Layout, item: usize, now: i32, tenure: f32, random: u64): void {
  const drawn = <i32>((tenure * <f32>(random >> 48)) / 65536);
  store<i32>(layout.tabuUntil + load<usize>(layout.chosen + item), now + 2 + drawn);
}

function scanMoves(layout: Layout, item: usize, now: i32, aspiration: f32): void {
  const slope = layout.slope;
  const from = load<usize>(layout.chosen + item);
  const own = load<f32>(slope + from);
  const penalty = <f32>layout.state.penalty;
  const end = load<usize>(layout.endChoice + item);
  let limit = bestCost + penalty;
  for (let to = load<usize>(layout.firstChoice + item); to < end; to += 4) {
    const change = load<f32>(slope + to) - own;
    if (change >= limit || to === from) continue;
    if (load<usize>(layout.holder + load<usize>(layout.placeOf + to)) !== NONE) continue;
    const cost = layout.rowCount ? change + penaltyOfMove(layout, from, to) : change;
    if (cost >= bestCost || (load<i32>(layout.tabuUntil + to) > now && !meetsAspiration(cost, aspiration))) continue;
    choose(cost, change, item, to, NONE);
    limit = cost + penalty;
  }
}

function scanExchanges(layout: Layout, item: usize, now: i32, aspiration: f32): void {
  const items = layout.items;
  const places = layout.places;
  const slope = layout.slope;
  const chosen = layout.chosen;
  const position = layout.position;
  const isFactored = layout.factorCount > 0;
  const flows = layout.flows + (item >> 2) * items;
  const from = load<usize>(chosen + item);
  const place = load<usize>(position + item);
  const own = load<f32>(slope + from);
  const penalty = <f32>layout.state.penalty;
  const interactions = layout.interactions + (place >> 2) * places;
  const ownChoices = layout.table + (item >> 2) * places;
  let limit = bestCost + penalty;
  for (let other: usize = 0, here = layout.table + place; other < item; other += 4, here += places) {
    const otherPlace = load<usize>(position + other);
    const to = load<usize>(ownChoices + otherPlace);
    const otherTo = load<usize>(here);
    if (otherPlace === place || <isize>(to | otherTo) < 0) continue;
    const otherFrom = load<usize>(chosen + other);
    const interaction = isFactored
      ? load<f32>(flows + other) * load<f32>(interactions + otherPlace)
      : interactionOf(layout, from, to, otherFrom, otherTo);
    const change =
      load<f32>(slope + to) - own + (load<f32>(slope + otherTo) - load<f32>(slope + otherFrom)) + interaction;
    if (change >= limit) continue;
    const isTabu = load<i32>(layout.tabuUntil + to) > now && load<i32>(layout.tabuUntil + otherTo) > now;
    if (isTabu && !meetsAspiration(change - penalty, aspiration)) continue;
    const cost = layout.rowCount ? change + penaltyOfExchange(layout, from, to, otherFrom, otherTo) : change;
    if (cost >= bestCost || (isTabu && !meetsAspiration(cost, aspiration))) continue;
    choose(cost, change, item, to, other);
    limit = cost + penalty;
  }
}

/** The aspiration criterion. It does not apply until there is a feasible point. */
function meetsAspiration(cost: f32, aspiration: f32): bool {
  return cost < aspiration && aspiration < f32.MAX_VALUE;
}

function choose(cost: f32, change: f32, item: usize, to: usize, other: usize): void {
  bestCost = cost;
  bestChange = change;
  bestItem = item;
  bestTo = to;
  bestOther = other;
}
