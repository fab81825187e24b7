// Predictions from a trained denoiser.
import { HostRandom } from '../../../engine';
import { softened } from '../../../tasks/node-classification/temperature';
import type { ClassModel, Film, Labels } from '../../../tasks/node-classification/types';
import { ORDERS, type RediscSettings } from '.';
import { filmOf, gatePicture, queuePicture } from './pictures';
import type { SamplerOf } from './programs';
import type { QueueState } from './queue';
import { runChain, type Chain, type Sampler } from './sampler';

const SAMPLES_SHOWN = 8;

export function bestChain(
  sampler: Sampler,
  known: Labels,
  settings: RediscSettings,
  seed: number,
): Promise<Chain> {
  return runChain(sampler, known, settings, new HostRandom(seed, 'best chain'));
}

export interface Trained {
  sampler: () => ReturnType<SamplerOf>;
  /** The temperature that calibrates the probabilities. */
  softening: () => number;
  queue: QueueState;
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
