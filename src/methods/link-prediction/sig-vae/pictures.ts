// What a trained model has to show.
import { mixtureClusters } from '../../../blocks/mixture-clusters';
import type { Graph } from '../../../data/graph';
import { momentsOf } from '../../../data/statistics';
import { HostRandom, tensor } from '../../../engine';
import { take } from '../../../kernels';
import type { LinkViews, NodeMap } from '../../../tasks/link-prediction/types';
import { evenlySpaced, type Layer, type Picture } from '../../../tasks/pictures';
import { bestFirst } from '../../../tasks/ranking';
import type { Effort } from '../../../tasks/task';
import type { Embedding } from '../embeddings';
import { hasNoise } from './encoder';
import { canGenerate, generatedGraph } from './generated';
import { drawsOf, type Posterior } from './posterior';
import { bimodalities } from './shape';
import type { Check, Trained } from './training';
import type { Stages } from './stages';

const CLOUD = { nodes: 4, draws: 150, means: 1500 };

const columnOf = (values: Float64Array, depth: number, k: number): Float64Array =>
  Float64Array.from({ length: values.length / depth }, (_, row) => values[row * depth + k]);

function curves({ first, main, gaussian }: Stages): Picture[] {
  const lineOf = (
    label: string,
    tone: number,
    trained: Trained | undefined,
    of: (check: Check) => number,
  ): Layer[] =>
    trained ? [{ label, tone, x: trained.checks.map(({ epoch }) => epoch), y: trained.checks.map(of) }] : [];
  const { kept, posterior } = main;
  const aucOf = ({ auc }: Check): number => auc;
  const shareOf = ({ noiseShare }: Check): number => noiseShare;
  const validation: Picture = {
    title: 'Validation AUC',
    xLabel: 'epoch',
    yLabel: 'AUC',
    caption: 'On edges that training never sees. Chance is 0.5.',
    frames: [
      {
        layers: [
          ...lineOf('this model', 0, main, aucOf),
          ...lineOf('VGAE', 1, gaussian, aucOf),
          ...lineOf('first stage', 2, first, aucOf),
          { label: 'kept', x: [kept.epoch], y: [kept.auc], style: 'dots', tone: 'truth' },
        ],
      },
    ],
  };
  const noise: Picture = {
    title: 'The noise’s share',
    xLabel: 'epoch',
    yLabel: 'share of the variance',
    caption:
      'The rest is the Gaussian’s own σ². At 0 the model is a VGAE. Set K to 0, and nothing rewards keeping the noise.',
    frames: [{ layers: lineOf(`K = ${posterior.settings.mixture}`, 0, main, shareOf) }],
  };
  return [...(kept.auc >= 0 ? [validation] : []), ...(hasNoise(posterior.settings) ? [noise] : [])];
}

function ratePicture(rates: Float64Array): Picture {
  return {
    title: 'The decoder’s weights',
    xLabel: 'dimension k',
    yLabel: 'r_k',
    caption: 'Each starts at 0.5. A dimension whose weight is near 0 plays no part in the links.',
    frames: [{ layers: [{ x: evenlySpaced(1, rates.length, rates.length), y: rates, style: 'bars' }] }],
  };
}

async function latentCloud(
  posterior: Posterior,
  { mean, depth }: Embedding,
  bimodality: Float64Array,
): Promise<Picture> {
  const nodes = [...bestFirst(bimodality).subarray(0, CLOUD.nodes)];
  const draws: Float64Array[] = [];
  for await (const rows of drawsOf(posterior, CLOUD.draws, (z) => take(z, tensor(nodes)))) draws.push(rows);
  const columns = Array.from({ length: depth }, (_, k) => columnOf(mean, depth, k));
  const [a, b = a, c] = bestFirst(columns.map((column) => momentsOf(column).sd));
  const every = Math.ceil(bimodality.length / CLOUD.means);
  const meansAlong = (k: number): Float64Array => columns[k].filter((_, node) => node % every === 0);
  const drawsAlong = (place: number, k: number): number[] => draws.map((rows) => rows[place * depth + k]);
  const planes =
    depth < 3
      ? [[a, b]]
      : [
          [a, b],
          [a, c],
          [b, c],
        ];
  return {
    title: 'The latent cloud',
    xLabel: 'first dimension',
    yLabel: 'second dimension',
    caption: `The nodes’ means in the dimensions that vary most, and ${CLOUD.draws} draws for each of the most bimodal nodes. A VGAE’s clouds are upright ellipses.`,
    slider: 'Dimensions',
    frames: planes.map(([x, y]) => ({
      label: `z${x + 1} and z${y + 1}`,
      layers: [
        { label: 'means', x: meansAlong(x), y: meansAlong(y), style: 'dots', tone: 'data' },
        ...nodes.map((_, place): Layer => ({
          x: drawsAlong(place, x),
          y: drawsAlong(place, y),
          style: 'dots',
          tone: place,
        })),
      ],
    })),
  };
}

/** A draft shows only what training has already measured. */
export async function viewsOf(
  graph: Graph,
  stages: Stages,
  embedding: Embedding,
  effort: Effort,
): Promise<LinkViews> {
  const { posterior } = stages.main;
  const { backend, seed, rates, settings } = posterior;
  const known = [...curves(stages), ...(rates ? [ratePicture(rates)] : [])];
  if (effort === 'draft') return { pictures: known };

  const { mean, depth } = embedding;
  const byDimension = await bimodalities(posterior, embedding);
  const bimodality = Float64Array.from({ length: graph.size }, (_, node) =>
    Math.max(...byDimension.subarray(node * depth, (node + 1) * depth)),
  );
  const found = await mixtureClusters(
    backend,
    mean,
    { depth, count: settings.clusters },
    new HostRandom(seed, 'clusters'),
  );
  const cluster = found.map((component) => component + 1);
  const views = {
    nodeColumns: { cluster, bimodality },
    pictures: [await latentCloud(posterior, embedding, bimodality), ...known],
    maps: [
      {
        title: 'Bimodality',
        caption:
          'Sarle’s coefficient of each node’s most bimodal dimension. A Gaussian has 0.33, and above 0.56 suggests two modes.',
        valueName: 'bimodality',
        frames: [{ label: 'Bimodality', values: bimodality }],
      },
      {
        title: 'Clusters',
        caption: 'Each node’s likeliest component, in a Gaussian mixture fitted to the mean embeddings.',
        valueName: 'cluster',
        frames: [{ label: 'Clusters', values: cluster }],
      },
    ] as NodeMap[],
  };
  for await (const z of canGenerate(graph) ? drawsOf(posterior, 1) : []) {
    const { maps, pictures } = await generatedGraph(backend, graph, { ...embedding, mean: z });
    views.maps.push(...maps);
    views.pictures.push(...pictures);
  }
  return views;
}
