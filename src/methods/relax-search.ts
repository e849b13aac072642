import { diveOnRelaxation } from './common/diving.js';
import { fixSurest, rankByIntegrality } from './common/ranking.js';
import type { Baseline } from './method.js';

/** Relax-Search: fixes the binaries that the relaxation leaves least fractional, and solves the rest. */
export const solve: Baseline = (problem, settings, request) =>
  diveOnRelaxation(problem, settings, request, (point) =>
    fixSurest(rankByIntegrality(problem, point), settings.fixRatio),
  );
