// What the model has learned, as fields and pictures.
import type { Positions } from '../../../data/network/positions';
import { evaluate, tensor, type Backend } from '../../../engine';
import type { Frame, Picture } from '../../../tasks/pictures';
import {
  STENCIL_TITLE,
  WIND_TITLE,
  type Field,
  type SpaceTimeProblem,
} from '../../../tasks/space-time/types';
import { latticeOf, type Links } from './links';
import { dynamicsOf, lagMatrices, spaceTimeOperator, type Prior } from './prior';
import { flipped, type Structure } from './structure';

const MOST_SITES_IN_MATRIX = 40;
const MOST_ARROWS = 300;

export async function residualFields(
  backend: Backend,
  structure: Structure,
  prior: Prior,
  mean: Float64Array,
): Promise<Field[]> {
  const { size } = structure.operators;
  const G = spaceTimeOperator(dynamicsOf(structure, prior));
  const x = tensor(mean, [size, structure.steps, 1]);
  const { h, z } = await evaluate(backend, { h: G.innovations(x), z: G.affine(x) });
  return [
    { title: 'h: without the past', values: flipped(h, size) },
    { title: 'z: whitened', values: flipped(z, size) },
  ];
}

/** The weights with which a site reads the others, through a stack of layers. */
function rowOf({ pattern }: Links, layers: readonly Float64Array[], site: number): Map<number, number> {
  return layers.reduceRight(
    (row, values) => {
      const next = new Map<number, number>();
      for (const [i, weight] of row)
        for (let entry = pattern.rowStart[i]; entry < pattern.rowStart[i + 1]; entry++) {
          const j = pattern.column[entry];
          next.set(j, (next.get(j) ?? 0) + weight * values[entry]);
        }
      return next;
    },
    new Map([[site, 1]]),
  );
}

function stencilPicture(links: Links, lags: readonly Float64Array[][], positions?: Positions): Picture {
  const lattice = positions && latticeOf(positions);
  const framesOf = (columns: number, weights: (layers: Float64Array[]) => number[]): Frame[] =>
    lags.map((layers, r) => ({
      label: `lag ${r + 1}`,
      matrix: { values: weights(layers), columns, label: 'weight', isCentred: lattice !== undefined },
    }));
  if (!lattice) {
    const sites = Array.from({ length: Math.min(links.pattern.rows, MOST_SITES_IN_MATRIX) }, (_, i) => i);
    return {
      title: 'Learned transition',
      xLabel: 'from site',
      yLabel: 'to site',
      caption: `The weight of each site’s past in each site’s present, for the first ${sites.length} sites.`,
      slider: 'Lag',
      frames: framesOf(sites.length, (layers) =>
        sites.map((i) => rowOf(links, layers, i)).flatMap((row) => sites.map((j) => row.get(j) ?? 0)),
      ),
    };
  }
  const reach = Math.min(lags[0].length, (lattice.x.length - 1) >> 1, (lattice.y.length - 1) >> 1);
  const [xs, ys] = [lattice.x, lattice.y].map((lines) =>
    lines.slice((lines.length >> 1) - reach, (lines.length >> 1) + reach + 1),
  );
  const patch = ys
    .toReversed()
    .flatMap((y) => xs.map((x) => positions.x.findIndex((at, site) => at === x && positions.y[site] === y)));
  return {
    title: STENCIL_TITLE,
    xLabel: 'cells along x',
    yLabel: 'cells along y',
    caption: 'The weight of the past around the middle site in its present. It is positive upwind.',
    slider: 'Lag',
    frames: framesOf(xs.length, (layers) => {
      const row = rowOf(links, layers, patch[patch.length >> 1]);
      return patch.map((site) => row.get(site) ?? 0);
    }),
  };
}

/** A layer moves a smooth field by −Σ_j F_ij (p_j − p_i). To first order, the moves of a stack add up. */
function windPicture(
  { pattern, offset }: Links,
  layers: readonly Float64Array[],
  places: Positions,
): Picture {
  const stride = Math.ceil(pattern.rows / MOST_ARROWS);
  const some = (values: Float64Array): Float64Array => values.filter((_, site) => site % stride === 0);
  const [tipX, tipY] = (['x', 'y'] as const).map((axis) => {
    const tips = places[axis].slice();
    for (const values of layers)
      values.forEach((value, entry) => (tips[pattern.row[entry]] -= value * offset[axis][entry]));
    return some(tips);
  });
  return {
    title: WIND_TITLE,
    xLabel: 'x',
    yLabel: 'y',
    caption: 'How far the transition carries the field in one step.',
    frames: [{ layers: [{ x: some(places.x), y: some(places.y), tips: [tipX, tipY], tone: 'own' }] }],
  };
}

/** Of the transition with every covariate at its mean. */
export async function transitionPictures(
  backend: Backend,
  { positions }: SpaceTimeProblem,
  structure: Structure,
  prior: Prior,
): Promise<Picture[]> {
  if (prior.lags.length === 0) return [];
  const { links, covariates, transition } = structure;
  const typical = {
    ...structure,
    steps: 1,
    covariates: covariates.map(() => new Float64Array(links.pattern.rows)),
  };
  const lags = await evaluate(
    backend,
    prior.lags.map((lag) => lagMatrices(typical, lag).map(({ values }) => values)),
  );
  const hasWind = positions && transition !== 'ar' && transition !== 'diffusion';
  return [
    stencilPicture(links, lags, positions),
    ...(hasWind ? [windPicture(links, lags[0], positions)] : []),
  ];
}
