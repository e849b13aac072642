import { loadPredictor } from '../../src/learning/predictor.js';
import { guesserOf } from '../../src/methods/common/guesser.js';
import { modelRemembering } from './repeated.js';

/** An untrained network that dives. */
export function divingModel(settings = {}, dataset = []) {
  return modelRemembering(dataset, { graph: 'bipartite', width: 16, ...settings });
}

const untrained = await loadPredictor(divingModel());

export const untrainedGuesser = (problem) => guesserOf(problem, untrained);
