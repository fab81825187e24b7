import type { Film } from '../../../tasks/node-classification/types';
import type { Picture } from '../../../tasks/pictures';
import type { RediscSettings } from '.';
import { gateTimes } from './programs';
import type { QueueState } from './queue';
import type { Chain } from './sampler';

const MOST_FRAMES = 40;

export function filmOf({ labels, times }: Chain, { steps, order }: RediscSettings): Film {
  const count = Math.min(steps, MOST_FRAMES);
  return {
    title: `Unmasking, ${order}`,
    caption: 'Grey nodes are still masked. Each is decided once, in view of those before it.',
    slider: 'Time',
    opensAt: Math.round(0.7 * count),
    frames: Array.from({ length: count + 1 }, (_, i) => Math.round(steps * (1 - i / count))).map((t) => ({
      label: `t = ${t}`,
      labels: labels.map((label, node) => (times[node] > t ? label : -1)),
    })),
  };
}

export function queuePicture({ scores, chances }: QueueState): Picture {
  const x = scores.map((_, age) => age);
  return {
    title: 'The queue',
    xLabel: 'age',
    yLabel: '',
    caption: 'The labellings that training picks from, the newest first.',
    frames: [
      {
        layers: [
          { label: 'chance of a pick', x, y: chances.toReversed(), style: 'bars' },
          { label: 'validation accuracy', x, y: scores.toReversed(), style: 'dots', tone: 'truth' },
        ],
      },
    ],
  };
}

export function gatePicture(gates: Float64Array, classes: readonly string[], steps: number): Picture {
  const x = gateTimes(steps);
  const layers = classes.map((label, k) => ({
    label,
    x,
    y: x.map((_, i) => gates[i * classes.length + k]),
    tone: k,
  }));
  return {
    title: 'The gate',
    xLabel: 't',
    yLabel: 'g',
    caption: 'How much a visible label of each class counts at each time.',
    frames: [{ layers: [{ x: [1, 1], y: [0, 1], style: 'faint', tone: 'data' }, ...layers] }],
  };
}
