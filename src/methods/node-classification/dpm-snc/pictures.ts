import { likeliest } from '../../../tasks/node-classification/labels';
import type { Film, Labels } from '../../../tasks/node-classification/types';
import { evenlySpaced, type Picture } from '../../../tasks/pictures';
import type { Buffered } from './buffer';
import type { Learned, Scores } from './em';

const MOST_TIMES = 25;
const MOST_LABELLINGS = 12;

/** Evenly spaced places in a list, with its first and last. */
function placesIn(length: number, most: number): number[] {
  return Array.from(evenlySpaced(0, length - 1, Math.min(length, most)), Math.round);
}

/** How far each node's largest number is ahead of its second, up to the 1 of a clean label. */
export function margins(estimate: Float64Array, classes: number): Float64Array {
  return new Float64Array(estimate.length / classes).map((_, node) => {
    const row = estimate.subarray(node * classes, (node + 1) * classes).toSorted();
    return Math.min(1, row[classes - 1] - row[classes - 2]);
  });
}

export function denoisingFilm(estimates: readonly Float64Array[], classes: number): Film {
  return {
    title: 'From noise to labels',
    caption:
      'The denoiser’s estimate of the clean labels at each step. A pale node is nearly tied between two classes.',
    slider: 'Step',
    opensAt: 5,
    frames: placesIn(estimates.length, MOST_TIMES).map((i) => ({
      label: `t = ${estimates.length - i}`,
      labels: likeliest(estimates[i], classes),
      strength: margins(estimates[i], classes),
    })),
  };
}

export function samplesFilm(labellings: readonly Labels[]): Film {
  return {
    title: 'Joint samples',
    caption: 'Whole labellings, drawn given the known labels. Their votes give the probabilities.',
    slider: 'Sample',
    frames: labellings.slice(0, MOST_LABELLINGS).map((labels, i) => ({ label: `Sample ${i + 1}`, labels })),
  };
}

export function bufferFilm(buffer: readonly Buffered[]): Film {
  return {
    title: 'The buffer',
    caption: 'Completed labellings that the denoiser was last learning from, oldest first.',
    slider: 'Entry',
    frames: placesIn(buffer.length, MOST_LABELLINGS).map((i) => ({
      label: `From the ${buffer[i].source}, step ${buffer[i].step}`,
      labels: buffer[i].labels,
    })),
  };
}

function accuracyCurves(x: number[], scores: readonly Scores[]): Pick<Picture, 'yLabel' | 'frames'> {
  const layers = [
    { label: 'Node', x, y: scores.map(({ node }) => node), tone: 'own' as const },
    { label: 'Node with its labelled neighbours', x, y: scores.map(({ subgraph }) => subgraph), tone: 1 },
  ];
  return { yLabel: 'Validation accuracy', frames: [{ layers }] };
}

export function accuracyPictures({ best, history }: Learned): Picture[] {
  return [
    {
      title: 'Validation in a chain',
      xLabel: 'Step t',
      caption: 'The chain runs from right to left, given the training labels alone.',
      ...accuracyCurves(
        best.byTime.map((_, i) => i + 1),
        best.byTime.toReversed(),
      ),
    },
    {
      title: 'Validation in training',
      xLabel: 'Training step',
      caption: `The weights of step ${best.step} are kept.`,
      ...accuracyCurves(
        history.map(({ step }) => step),
        history,
      ),
    },
  ];
}
