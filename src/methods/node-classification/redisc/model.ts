// Predictions and pictures from a trained denoiser.
import { HostRandom } from '../../../engine';
import { softened } from '../../../tasks/node-classification/temperature';
import type { ClassModel, Film, Labels } from '../../../tasks/node-classification/types';
import type { Picture } from '../../../tasks/pictures';
import { ORDERS, type RediscSettings } from '.';
import { gateTimes, type SamplerOf } from './programs';
import type { PriorityQueue } from './queue';
import { runChain, type Chain, type Sampler } from './sampler';

const MOST_FRAMES = 40;
const SAMPLES_SHOWN = 8;

export function bestChain(
  sampler: Sampler,
  known: Labels,
  settings: RediscSettings,
  seed: number,
): Promise<Chain> {
  return runChain(sampler, known, settings, new HostRandom(seed, 'best chain'));
}

function filmOf({ labels, times }: Chain, { steps, order }: RediscSettings): Film {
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

function queuePicture({ scores, chances }: Trained['queue']): Picture {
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

function gatePicture(gates: Float64Array, classes: readonly string[], steps: number): Picture {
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

export interface Trained {
  sampler: () => ReturnType<SamplerOf>;
  /** The temperature that calibrates the probabilities. */
  softening: () => number;
  queue: Pick<PriorityQueue, 'scores' | 'chances'>;
  known: Labels;
  classes: readonly string[];
}

export function modelOf(trained: Trained, settings: RediscSettings, seed: number): ClassModel {
  async function* warmChains(sampler: Sampler, known: Labels, count: number): AsyncGenerator<Chain> {
    const random = new HostRandom(seed, 'samples');
    for (let i = 0; i < count; i++)
      yield await runChain(sampler, known, { ...settings, temperature: 1 }, random);
  }
  const calibrated = ({ probabilities }: Chain): Float64Array =>
    softened(probabilities, trained.classes.length, trained.softening());
  return {
    takesPins: true,
    async predict(known, effort) {
      const sampler = await trained.sampler();
      const best = await bestChain(sampler, known, settings, seed);
      const films = [filmOf(best, settings)];
      const pictures = [
        queuePicture(trained.queue),
        ...(settings.gate === 'none' ? [] : [gatePicture(sampler.gates, trained.classes, settings.steps)]),
      ];
      if (effort === 'draft')
        return { labels: best.labels, probabilities: calibrated(best), films, pictures };

      for (const order of ORDERS.filter((other) => other !== settings.order))
        films.push(
          filmOf(await bestChain(sampler, known, { ...settings, order }, seed), { ...settings, order }),
        );
      // The mean of what a node was drawn from estimates its marginal with less noise than the draws do.
      const probabilities = best.probabilities.map(() => 0);
      const frames: Film['frames'] = [];
      for await (const chain of warmChains(sampler, known, settings.chains)) {
        calibrated(chain).forEach((p, i) => (probabilities[i] += p / settings.chains));
        if (frames.length < SAMPLES_SHOWN)
          frames.push({ label: String(frames.length + 1), labels: chain.labels });
      }
      films.push({
        title: 'Joint samples',
        caption: 'Whole labellings at temperature 1.',
        slider: 'Sample',
        frames,
      });
      return { labels: best.labels, probabilities, films, pictures };
    },
    async sample(count) {
      const draws: Labels[] = [];
      for await (const { labels } of warmChains(await trained.sampler(), trained.known, count))
        draws.push(labels);
      return draws;
    },
  };
}
