import type { EdgeList } from '../../../data/graph';
import type { Layer, Picture } from '../../../tasks/pictures';
import type { Graphs } from './forecaster';

const DRAWS_SHOWN = 8;
/** An edge that is drawn less often than this is left out of the list, unless the central graph has it. */
const LEAST_LISTED = 0.02;

export function likelyEdges({ probability, central }: Graphs, sites: number): Required<EdgeList> {
  const places = [...probability.keys()].filter((at) => probability[at] >= LEAST_LISTED || central[at] > 0.5);
  return {
    source: places.map((at) => at % sites),
    target: places.map((at) => Math.floor(at / sites)),
    weight: places.map((at) => Math.min(1, probability[at])),
  };
}

/** The entries of the central graph that differ from the given one. */
export function wrongEdges({ central }: Graphs, { source, target }: EdgeList, sites: number): number {
  const given = new Set(Array.from(source, (from, edge) => target[edge] * sites + from));
  return central.filter((edge, at) => edge > 0.5 !== given.has(at)).length;
}

export function graphPictures({ probability, central, draws }: Graphs, columns: number): Picture[] {
  const axes = { xLabel: 'from site', yLabel: 'to site' };
  const drawn = draws
    .slice(0, DRAWS_SHOWN)
    .map((values, i) => ({ label: `draw ${i + 1}`, matrix: { values, columns, label: 'edge' } }));
  return [
    {
      ...axes,
      title: 'Edge probabilities',
      frames: [{ matrix: { values: probability, columns, label: 'share of draws' } }],
    },
    {
      ...axes,
      title: 'Drawn graphs',
      slider: 'Graph',
      frames: [...drawn, { label: 'central', matrix: { values: central, columns, label: 'edge' } }],
    },
  ];
}

export interface History {
  label: string;
  points: { step: number; values: Record<string, number> }[];
}

const CURVES = {
  logGradientVariance: 'log₁₀ gradient variance',
  wrongEdges: 'wrong edges',
  validationMae: 'validation MAE',
};

export function switchPicture(histories: readonly History[]): Picture {
  const frames = Object.entries(CURVES)
    .filter(([name]) => histories[0].points.some(({ values }) => name in values))
    .map(([name, label]) => ({
      label,
      layers: histories.map(({ label: own, points }, tone): Layer => ({
        label: own,
        tone,
        x: points.map(({ step }) => step),
        y: points.map(({ values }) => values[name]),
      })),
    }));
  return { title: 'The two switches', xLabel: 'step', yLabel: '', slider: 'Quantity', frames };
}
