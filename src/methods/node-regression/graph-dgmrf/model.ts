import { predictNodes } from '../../../blocks/node-prediction';
import { toModelUnits, type Scaling } from '../../../blocks/scaling';
import type { Graph } from '../../../data/graph';
import type { NodeModel } from '../../../tasks/node-regression/types';
import type { FitContext } from '../../method';
import type { Structure } from './elbo';
import {
  compilePosterior,
  compilePrior,
  setLayers,
  type Learned,
  type PosteriorField,
  type PriorField,
} from './posterior';

interface Setup {
  graph: Graph;
  structure: Structure;
  scaling: Scaling;
  posteriorSamples: number;
}

/** Makes models from learned values. They share solvers, which are compiled when first needed. */
export function modelMaker(
  { graph, structure, scaling, posteriorSamples }: Setup,
  { backend, seed, keep }: FitContext,
): (learned: Learned) => NodeModel {
  let posteriorField: PosteriorField | undefined;
  let priorField: PriorField | undefined;

  return ({ layers, noiseSd }) => {
    let priorVariance: Float64Array | undefined;
    return {
      async predict(known, effort, samples) {
        posteriorField ??= keep(await compilePosterior(backend, structure, layers.length));
        const { y, mask } = toModelUnits(known, scaling);
        setLayers(posteriorField, layers);
        posteriorField.set(
          [(inputs) => inputs.logNoise, [Math.log(noiseSd)]],
          [(inputs) => inputs.y, y],
          [(inputs) => inputs.mask, mask],
        );
        const posterior = await posteriorField.posterior(posteriorSamples, seed, effort === 'draft', samples);
        return predictNodes(posterior, {
          graph,
          known,
          scaling,
          noiseSd,
          hasFeatures: structure.features !== undefined,
        });
      },

      /** One column of Q⁻¹, which is exact, over the prior standard deviations, which are sampled. */
      async priorCorrelation(node) {
        priorField ??= keep(await compilePrior(backend, structure, layers.length));
        setLayers(priorField, layers);
        priorField.set([
          (inputs) => inputs.rightSide,
          Float64Array.from({ length: graph.size }, (_, i) => Number(i === node)),
        ]);
        priorVariance ??= (await priorField.posterior(posteriorSamples, seed)).variance;
        const { x: covariance } = await priorField.mean();
        const variance = priorVariance.with(node, covariance[node]);
        return covariance.map((value, i) =>
          Math.max(-1, Math.min(1, value / Math.sqrt(variance[i] * variance[node]))),
        );
      },
    };
  };
}
