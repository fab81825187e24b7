import { toUserUnits } from '../../../blocks/scaling';
import { momentsOf } from '../../../data/statistics';
import type { Values } from '../../../engine';
import { evenlySpaced, type Frame, type Layer, type Picture } from '../../../tasks/pictures';
import { columnOf } from '../paths';
import { rowsIn, thinned, type Block, type Recorded } from '../recorded';
import type { Sample } from './chain';
import { marginalsOf, type Marginal, type Mixing } from './mixing';
import { essPerSecond, type Chain, type FinishedChain } from './sampling';

const ROWS_SHOWN = 50;
const MARGINALS_SHOWN = { x: 24, u: 20 };
const MOST_TRACE_POINTS = 600;

function faint(x: ArrayLike<number>, curves: readonly Float64Array[]): Layer[] {
  return curves.map((y, i) => ({ x, y, style: 'faint', label: i === 0 ? 'samples' : undefined }));
}

/** `paths` have the noise-free readings in place of the first states. */
export function trajectoryPicture(
  { spans, y, mask, scalings }: Recorded,
  paths: readonly Block[],
  names: readonly string[],
): Picture {
  const [first, to] = spans[spans.length - 1];
  const from = Math.max(first, to - ROWS_SHOWN);
  const rows = rowsIn([[from, to]]);
  const frames = Array.from({ length: paths[0].width }, (_, j): Frame => {
    const curves = paths.map((path) => columnOf(path, j).slice(from, to));
    if (j >= y.width) return { label: `state ${j + 1}, standardised`, layers: faint(rows, curves) };
    const read = rows.filter((row) => mask.values[row * y.width + j]);
    const readings = Float64Array.from(read, (row) => y.values[row * y.width + j]);
    return {
      label: names[j],
      layers: [
        ...faint(
          rows,
          curves.map((curve) => toUserUnits(curve, scalings[j])),
        ),
        { label: 'readings', x: read, y: toUserUnits(readings, scalings[j]), style: 'dots', tone: 'data' },
      ],
    };
  });
  // A slider starts at its last frame.
  const yLabel = frames.length > 1 ? 'value' : names[0];
  return {
    title: 'Sampled trajectories',
    xLabel: 'row',
    yLabel,
    frames: frames.toReversed(),
    slider: 'State',
  };
}

/** In the user's units. */
export function functionPicture(
  at: Float64Array,
  curves: readonly Float64Array[],
  name: string,
  isSlice: boolean,
): Picture {
  return {
    title: 'Sampled functions',
    xLabel: `${name} now`,
    yLabel: `${name} next`,
    caption: isSlice ? 'The other states and the controls are held at their usual values.' : undefined,
    frames: [{ layers: faint(at, curves) }],
  };
}

export function histogram({ draws, p }: Pick<Marginal, 'draws' | 'p'>, name: string): Frame {
  const { mean, sd } = momentsOf(draws);
  const bins = Math.ceil(Math.sqrt(draws.length));
  const [low, high] = [Math.min(...draws), Math.max(...draws)];
  const width = (high - low) / bins;
  if (width === 0) return { label: `${name}: it never moved`, layers: [] };
  const density = new Float64Array(bins);
  for (const value of draws)
    density[Math.min(Math.floor((value - low) / width), bins - 1)] += 1 / (draws.length * width);
  const x = evenlySpaced(mean - 3.5 * sd, mean + 3.5 * sd, 61);
  const fitted = x.map((at) => Math.exp(-(((at - mean) / sd) ** 2) / 2) / (sd * Math.sqrt(2 * Math.PI)));
  const verdict = p === undefined ? 'too few to test' : p < 0.001 ? 'p < 0.001' : `p = ${p.toFixed(3)}`;
  return {
    label: `${name}: ${verdict}`,
    layers: [
      {
        label: 'samples',
        x: evenlySpaced(low + width / 2, high - width / 2, bins),
        y: density,
        style: 'bars',
      },
      { label: 'fitted Gaussian', x, y: fitted, style: 'dashed', tone: 'truth' },
    ],
  };
}

type Part = keyof Mixing;

/** Some states and inducing values, spread over all the dimensions. */
function entriesShown(
  { spans }: Recorded,
  sample: Values<Sample>,
  part: Part,
): { index: number; name: string }[] {
  const rows = rowsIn(spans);
  const length = sample[part].length / (sample.x.length / rows.length);
  // From the middle of each stretch, since the first row's state is unlike the rest.
  const count = Math.min(sample[part].length, MARGINALS_SHOWN[part]);
  return Array.from({ length: count }, (_, k) => {
    const index = Math.floor(((k + 0.5) * sample[part].length) / count);
    const place = part === 'x' ? `row ${rows[index % length]}` : `inducing ${(index % length) + 1}`;
    return { index, name: `state ${Math.floor(index / length) + 1}, ${place}` };
  });
}

export function comparisonPicture(recorded: Recorded, chains: readonly FinishedChain[]): Picture[] {
  if (chains.length === 0) return [];
  const frames = (['u', 'x'] as const).flatMap((part) =>
    entriesShown(recorded, chains[0].samples[0], part).map(({ index, name }): Frame => ({
      label: name,
      layers: chains.map(({ sampler, samples }, k) => ({
        label: sampler,
        x: samples.map((_, i) => k * chains[0].samples.length + i),
        y: samples.map((sample) => sample[part][index]),
        tone: k,
      })),
    })),
  );
  const speeds = chains.map((chain) => `${chain.sampler} ${Number(essPerSecond(chain).toPrecision(2))}`);
  const caption = `Effective samples per second, for the median state: ${speeds.join(', ')}.`;
  return [
    {
      title: 'The samplers side by side',
      xLabel: 'sample',
      yLabel: 'value',
      caption,
      frames,
      slider: 'Quantity',
    },
  ];
}

/** Histograms and traces. */
export async function chainPictures(
  recorded: Recorded,
  { samples, history, metrics = {} }: Chain,
): Promise<Picture[]> {
  const points = thinned(history, MOST_TRACE_POINTS);
  const rounds = samples.map(({ round }) => round[0]);
  const histograms: Frame[] = [];
  const traces: Frame[] = [
    {
      label: 'log density per row',
      layers: [{ x: points.map(({ round }) => round), y: points.map(({ logDensity }) => logDensity) }],
    },
  ];
  for (const part of ['u', 'x'] as const) {
    const entries = entriesShown(recorded, samples[0], part);
    const marginals = await marginalsOf(
      samples,
      part,
      entries.map(({ index }) => index),
    );
    for (const [k, marginal] of marginals.entries()) {
      const { name } = entries[k];
      histograms.push(histogram(marginal, name));
      traces.push({
        label: `${name}: ESS ${Math.round(marginal.effectiveSize)}`,
        layers: [{ x: rounds, y: marginal.draws }],
      });
    }
  }
  const { nonGaussianStates, stateEss } = metrics;
  const failing =
    nonGaussianStates === undefined
      ? ''
      : ` At the 5% level, ${Math.round(100 * nonGaussianStates)}% of the states fail.`;
  const worth =
    stateEss === undefined
      ? ''
      : ` The median state has ${Math.round(stateEss)}, from ${samples.length} samples.`;
  const pictures: Picture[] = [
    {
      title: 'Is the posterior Gaussian?',
      xLabel: 'value, standardised',
      yLabel: 'density',
      caption: `A small p-value, by D’Agostino and Pearson’s test on thinned draws, says no.${failing}`,
      frames: histograms,
      slider: 'Marginal',
    },
    {
      title: 'Traces',
      xLabel: 'round',
      yLabel: 'value',
      caption: `A chain that mixes well looks like noise. ESS is its worth in independent draws.${worth}`,
      frames: traces,
      slider: 'Trace',
    },
  ];
  return pictures.filter(({ frames }) => frames.length > 0);
}
