// What the panels on molecules draw from several methods' results.
import { bin, extent } from 'd3';
import type { ConformerResult } from '../../tasks/conformers/types';
import type { PropertyResult } from '../../tasks/molecule-property/types';
import { evenlySpaced, type Layer, type Picture } from '../../tasks/pictures';
import type { Contender } from '../cells/contenders';

const BINS = 40;

function histogramOf(
  values: ArrayLike<number>,
  [low, high]: readonly number[],
  bins = BINS,
): Pick<Layer, 'x' | 'y'> {
  const counted = bin()
    .domain([low, high])
    .thresholds([...evenlySpaced(low, high, bins + 1).subarray(1, -1)])(values);
  return {
    x: counted.map(({ x0 = 0, x1 = 0 }) => (x0 + x1) / 2),
    y: counted.map(({ length }) => length / values.length),
  };
}

export function bondPictures(contenders: readonly Contender<ConformerResult>[]): Picture[] {
  const known = contenders[0].result?.bondLengths.known ?? [];
  const [low, high] = extent(known);
  if (low === undefined) return [];
  const span = [low - 0.15, high + 0.15];
  const sampled = contenders.flatMap(({ title, result }, tone): Layer[] =>
    result?.bondLengths.sampled.length
      ? [{ ...histogramOf(result.bondLengths.sampled, span), label: title, tone }]
      : [],
  );
  return [
    {
      title: 'Bond lengths',
      xLabel: 'length (Å)',
      yLabel: 'share of bonds',
      caption: 'Of the held-out molecules.',
      frames: [
        {
          layers: [{ ...histogramOf(known, span), label: 'known', style: 'bars', tone: 'data' }, ...sampled],
        },
      ],
    },
  ];
}

/** Predicted against known for numbers, and for two classes the probabilities that each class was given. */
export function agreementPictures(
  { name, classes }: { name: string; classes?: readonly string[] },
  truths: readonly number[],
  contenders: readonly Contender<PropertyResult>[],
): Picture[] {
  const [low, high] = extent(truths);
  if (low === undefined) return [];
  return contenders.flatMap(({ title, result }, tone): Picture[] => {
    if (!result) return [];
    const { mean } = result.heldOut;
    const layers: Layer[] = classes
      ? classes.map((label, side) => ({
          ...histogramOf(
            mean.filter((_, i) => truths[i] === side),
            [0, 1],
            10,
          ),
          label: `truly ${label}`,
          style: 'bars',
          tone: side ? tone : 'data',
        }))
      : [
          { x: [low, high], y: [low, high], label: 'no error', style: 'dashed', tone: 'data' },
          { x: truths, y: mean, label: 'held-out molecule', style: 'dots', tone },
        ];
    const labels = classes
      ? { xLabel: `probability of ${classes[1]}`, yLabel: 'share of the class' }
      : { xLabel: name, yLabel: 'predicted' };
    return [{ title, ...labels, isMain: true, frames: [{ layers }] }];
  });
}
