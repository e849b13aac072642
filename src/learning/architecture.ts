import { oneOf } from '../base/input-error.js';

export const GRAPH_KINDS = ['tripartite', 'direct', 'mean-field', 'bipartite'] as const;

/** The optional features of a variable. */
interface FeatureChoice {
  /** The relaxation's value and gradient. */
  readonly relaxationFeatures: boolean;
  /** The sum of its neighbours' degrees. */
  readonly neighbourFeatures?: boolean;
  /** The vote of the nearest remembered solutions. */
  readonly voteFeatures?: boolean;
}

export type Architecture = FeatureChoice & {
  readonly width: number;
  /** Whether the features include each variable's expected cost, which partly fixed problems need. */
  readonly expectedFeatures?: boolean;
} & (
    | { readonly graph: 'tripartite'; readonly heads: number }
    | { readonly graph: 'direct' | 'mean-field'; readonly rounds: number }
    | { readonly graph: 'bipartite'; readonly rounds: number }
  );

/** The networks that predict once for a graph. A bipartite one has a state, and dives. */
export type OneShotArchitecture = Exclude<Architecture, { graph: 'bipartite' }>;

/** The settings of every kind of graph, as a pipeline gives them. */
export interface ArchitectureSettings extends FeatureChoice {
  readonly graph: (typeof GRAPH_KINDS)[number];
  readonly width: number;
  readonly heads: number;
  readonly rounds: number;
  readonly partlyFixed?: boolean;
}

export const MAX_WIDTH = 1024;
export const MAX_ROUNDS = 1000;

const LACKING_FEATURES: Partial<Record<Architecture['graph'], readonly (keyof FeatureChoice)[]>> = {
  'mean-field': ['relaxationFeatures', 'neighbourFeatures'],
  bipartite: ['relaxationFeatures', 'neighbourFeatures', 'voteFeatures'],
};

export function architectureOf(settings: ArchitectureSettings): Architecture {
  const { graph, width, heads, rounds, relaxationFeatures, neighbourFeatures, voteFeatures } = settings;
  const expectedFeatures = graph !== 'bipartite' && (settings.partlyFixed || graph === 'mean-field');
  const features = {
    relaxationFeatures,
    ...(neighbourFeatures && { neighbourFeatures }),
    ...(expectedFeatures && { expectedFeatures }),
    ...(voteFeatures && { voteFeatures }),
  };
  return graph === 'tripartite' ? { graph, width, heads, ...features } : { graph, width, rounds, ...features };
}

/** Why the kernels cannot run this architecture, if they cannot. */
export function architectureFault(architecture: Architecture): { option: string; cause: string } | undefined {
  const fault = (option: string, rule: string, found: unknown): { option: string; cause: string } => ({
    option,
    cause: `${option} must be ${rule}, found ${String(found)}`,
  });
  const isCount = (value: number, most: number): boolean => Number.isInteger(value) && value >= 1 && value <= most;
  const { graph, width } = architecture;
  if (!GRAPH_KINDS.includes(graph)) return fault('graph', oneOf(GRAPH_KINDS), graph);
  const block = graph === 'bipartite' ? 16 : 8;
  if (!isCount(width / block, MAX_WIDTH / block))
    return fault('width', `a multiple of ${block} up to ${MAX_WIDTH}`, width);
  const unread = LACKING_FEATURES[graph]?.find((option) => architecture[option]);
  if (unread) return fault(unread, `false for the graph ${graph}`, true);
  if (graph !== 'tripartite') {
    const { rounds } = architecture;
    return isCount(rounds, MAX_ROUNDS) ? undefined : fault('rounds', `from 1 to ${MAX_ROUNDS}`, rounds);
  }
  const { heads } = architecture;
  if (!isCount(heads, width) || (heads > 2 && heads % 4 !== 0))
    return fault('heads', '1, 2 or a multiple of 4, and at most the width', heads);
  return width % heads === 0 ? undefined : fault('width', `a multiple of heads (${heads})`, width);
}
