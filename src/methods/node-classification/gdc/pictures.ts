import type { EdgeList } from '../../../data/graph';
import type { SparsePattern } from '../../../kernels';
import { entropies, likeliest } from '../../../tasks/node-classification/labels';
import { accuracy } from '../../../tasks/node-classification/scores';
import type { Film, Labels } from '../../../tasks/node-classification/types';
import { evenlySpaced, type Layer, type Picture } from '../../../tasks/pictures';
import { mirrorsOf } from './masks';
import { pavpu, THRESHOLDS } from './measures';
import type { Trained } from './training';

const MOST_FRAMES = 20;
const KEEP_RATES = evenlySpaced(0.01, 0.99, 99);

const nameOf = ({ network }: Trained): string => network.settings.regulariser;

/** Each edge once, with the mean of its two directions. */
function maskedEdges(pattern: SparsePattern, masks: readonly Float64Array[]): EdgeList[] {
  const { row, column } = pattern;
  const mirrors = mirrorsOf(pattern);
  const entries = [...column.keys()].filter((entry) => row[entry] < column[entry]);
  const [source, target] = [row, column].map((ends) => entries.map((entry) => ends[entry]));
  return masks.map((mask) => ({
    source,
    target,
    weight: entries.map((e) => (mask[e] + mask[mirrors[e]]) / 2),
  }));
}

export function passesFilm({ network, passes, masks, probabilities }: Trained, classes: number): Film {
  const edges = masks && maskedEdges(network.graph.symmetric.pattern, masks.slice(0, MOST_FRAMES));
  const strength = entropies(probabilities, classes).map((entropy) =>
    Math.max(0, 1 - entropy / Math.log(classes)),
  );
  return {
    title: 'The passes that vote',
    caption: `Each pass's classes, faded by the entropy of all passes together.${edges ? ' The edges show one block’s mask in the second layer.' : ''}`,
    slider: 'Pass',
    frames: passes.slice(0, MOST_FRAMES).map((pass, i) => ({
      label: `Pass ${i + 1}`,
      labels: likeliest(pass, classes),
      strength,
      edges: edges?.[i],
    })),
  };
}

export function ratePictures({ checks, kept }: Trained): Picture[] {
  if (kept.rates.length === 0) return [];
  const ofLayer = (layer: number): Pick<Layer, 'label' | 'tone'> => ({
    label: `Layer ${layer + 1}`,
    tone: layer,
  });
  const x = checks.map(({ epoch }) => epoch);
  const means: Picture = {
    title: 'Keep rates',
    xLabel: 'Epoch',
    yLabel: 'Mean keep rate',
    frames: [
      {
        layers: kept.rates.map((_, l) => ({ ...ofLayer(l), x, y: checks.map(({ rates }) => rates[l].mean) })),
      },
    ],
  };
  if (!kept.rates[0].density) return [means];
  const stride = Math.ceil(checks.length / MOST_FRAMES);
  const densities: Picture = {
    title: 'Their posteriors',
    xLabel: 'Keep rate π',
    yLabel: 'Density q(π)',
    caption: 'Every pass draws its own rate for each layer from these.',
    slider: 'Epoch',
    keepsAxes: true,
    frames: checks
      .filter((check, i) => i % stride === 0 || check === kept)
      .map((check) => ({
        label: `Epoch ${check.epoch}${check === kept ? ', kept' : ''}`,
        layers: check.rates.map(({ density }, l) => ({
          ...ofLayer(l),
          x: KEEP_RATES,
          y: KEEP_RATES.map((keep) => density?.(keep) ?? 0),
        })),
      })),
  };
  return [densities, means];
}

export function variationPicture(networks: readonly Trained[]): Picture {
  const layers = networks.flatMap((trained, i) =>
    Array.from(trained.kept.variation, (_, layer): Layer => ({
      label: i === 0 ? `Layer ${layer + 1}` : undefined,
      x: trained.checks.map(({ epoch }) => epoch),
      y: trained.checks.map(({ variation }) => variation[layer]),
      style: i === 0 ? 'line' : 'dashed',
      tone: layer,
    })),
  );
  return {
    title: 'Total variation',
    xLabel: 'Epoch',
    yLabel: 'Total variation',
    caption: `A low value means that neighbours have become alike.${networks.length > 1 ? ' The dashed lines are DropOut’s.' : ''}`,
    frames: [{ layers }],
  };
}

export function pavpuPicture(networks: readonly Trained[], validation: Labels): Picture {
  return {
    title: 'PAvPU',
    xLabel: 'Entropy threshold, from the least to the greatest',
    yLabel: 'PAvPU',
    caption: 'On the validation labels. Higher is better.',
    frames: [
      {
        layers: networks.map((one, i) => ({
          label: nameOf(one),
          x: THRESHOLDS,
          y: pavpu(one, validation),
          tone: i,
        })),
      },
    ],
  };
}

/** Each family is one regulariser at several depths. */
export function depthPicture(families: readonly Trained[][], validation: Labels): Picture {
  const layers = families.map((family, i) => {
    const sorted = family.toSorted((a, b) => a.network.widths.length - b.network.widths.length);
    const x = sorted.map(({ network }) => network.widths.length);
    return {
      label: nameOf(family[0]),
      x,
      y: sorted.map(({ labels }) => accuracy(labels, validation)),
      tone: i,
    };
  });
  return {
    title: 'Accuracy against depth',
    isMain: true,
    xLabel: 'Layers',
    yLabel: 'Validation accuracy',
    caption: 'The same labels chose each network’s best epoch, so all the figures lean high.',
    frames: [{ layers }],
  };
}

export function nodePicture(
  { passes }: Trained,
  classes: readonly string[],
  node: number,
  id: string,
): Picture {
  const columns = classes.length;
  const values = passes.flatMap((pass) => [...pass.subarray(node * columns, (node + 1) * columns)]);
  return {
    title: `Passes at ${id}`,
    xLabel: 'Class',
    yLabel: 'Pass',
    caption: `From left to right: ${classes.join(', ')}.`,
    frames: [{ matrix: { values, columns, label: 'Probability' } }],
  };
}
