// How far to trust the probabilities, from the hidden labels.
import { labelledNodes } from '../../tasks/node-classification/labels';
import { accuracy, reliability, subgraphAccuracy } from '../../tasks/node-classification/scores';
import type { ClassResult, Labels } from '../../tasks/node-classification/types';
import type { Picture } from '../../tasks/pictures';
import type { Contender } from '../cells/contenders';
import type { Shown } from './colourings';

const MOST_POINTS = 50;
/** A bin with a smaller share of the nodes would only draw noise. */
const THINNEST_BIN = 0.05;

function mostConfidentFirst(
  { probabilities, labels }: ClassResult,
  truth: Labels,
): { x: number[]; y: number[] } {
  const classes = probabilities.length / truth.length;
  const confidence = (node: number): number => probabilities[node * classes + labels[node]];
  const nodes = labelledNodes(truth).toSorted((a, b) => confidence(b) - confidence(a));
  let right = 0;
  const running = nodes.map((node, i) => (right += Number(labels[node] === truth[node])) / (i + 1));
  const points = Math.min(MOST_POINTS, nodes.length);
  const counts = Array.from({ length: points }, (_, i) => Math.ceil(((i + 1) * nodes.length) / points));
  return { x: counts.map((count) => count / nodes.length), y: counts.map((count) => running[count - 1]) };
}

export function trustPictures(contenders: readonly Contender<ClassResult>[], truth: Labels): Picture[] {
  const finished = contenders.flatMap(({ title, result }, tone) =>
    result ? [{ label: title, tone, result }] : [],
  );
  if (finished.length === 0 || labelledNodes(truth).length === 0) return [];
  const curves = finished.map(({ result, ...key }) => {
    const bins = reliability(result.probabilities, result.labels, truth).filter(
      ({ share }) => share >= THINNEST_BIN,
    );
    return { ...key, x: bins.map((bin) => bin.confidence), y: bins.map((bin) => bin.accuracy) };
  });
  return [
    {
      title: 'Calibration',
      xLabel: 'confidence',
      yLabel: 'accuracy',
      caption: 'Above the dashed line a method is too modest, and below it too sure.',
      frames: [
        {
          layers: [
            { x: [0, 1], y: [0, 1], style: 'dashed', tone: 'data' },
            ...curves,
            ...curves.map(({ x, y, tone }) => ({ x, y, tone, style: 'dots' as const })),
          ],
        },
      ],
    },
    {
      title: 'Surest first',
      xLabel: 'share of nodes kept',
      yLabel: 'accuracy',
      caption: 'The accuracy if only the most confident predictions are used.',
      frames: [
        { layers: finished.map(({ result, ...key }) => ({ ...key, ...mostConfidentFirst(result, truth) })) },
      ],
    },
  ];
}

/** For the first film, if its labels change. */
export function filmScores({ data, truth, result }: Shown): Picture[] {
  const film = result?.films?.at(0);
  const labellings = film?.frames.flatMap(({ labels }) => (labels ? [labels] : [])) ?? [];
  if (!film || labellings.length < 2 || labelledNodes(truth).length === 0) return [];
  const x = [...labellings.keys()];
  const together = labellings.map((labels) => subgraphAccuracy(data.graph, labels, truth, data.labels));
  return [
    {
      title: 'Along the scrubber',
      xLabel: `frame, from ${film.frames[0].label} to ${film.frames[x.length - 1].label}`,
      yLabel: 'accuracy',
      frames: [
        {
          layers: [
            { label: 'nodes', x, y: labellings.map((labels) => accuracy(labels, truth)) },
            { label: 'subgraphs', x, y: together, tone: 1 },
          ],
        },
      ],
    },
  ];
}
