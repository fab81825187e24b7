// The reverse chain on the nodes, compiled once and run with any weights and known labels.
import { compile, randomKey, seedWords, zeros, type Values } from '../../../engine';
import { likeliest, oneHot } from '../../../tasks/node-classification/labels';
import type { Labels } from '../../../tasks/node-classification/types';
import type { FitContext } from '../../method';
import { denoiserOf, type Denoiser, type Setup } from './denoiser';
import { reverseChain } from './process';

export type Weights = Values<Denoiser>;

export interface Sampler {
  /** The predicted labelling, and ŷ as [nodes, classes] for t = T to 1. */
  predict: (weights: Weights, known: Labels) => Promise<{ labels: Labels; estimates: Float64Array[] }>;
  /** Joint draws at the temperature τ. The same purpose gives the same noise. */
  draw: (weights: Weights, known: Labels, count: number, purpose: string) => Promise<Labels[]>;
}

type Chains = (
  weights: Weights,
  known: Labels,
  purpose: string,
) => Promise<{ labellings: Labels[]; estimates?: Float64Array }>;

async function compileChains(
  setup: Setup,
  like: Denoiser,
  { copies, temperature, isFilmed }: { copies: number; temperature: number; isFilmed: boolean },
  { backend, seed, keep }: FitContext,
): Promise<Chains> {
  const { size, classes, schedule, settings } = setup;
  const start = {
    weights: like,
    values: zeros([size, 1, classes]),
    mask: zeros([size, 1, 1]),
    key: randomKey(seed),
  };
  const program = keep(
    await compile(backend, start, (state) => {
      const { last, estimates } = reverseChain(
        denoiserOf(setup, state.weights),
        schedule,
        { shape: [size, copies, classes], temperature, key: state.key },
        { ...settings, values: state.values, mask: state.mask },
      );
      return { state, output: { last, estimates: isFilmed ? estimates : undefined } };
    }),
  );
  const run: Chains = async (weights, known, purpose) => {
    program.assign((state) => state, {
      weights,
      values: oneHot(known, classes),
      mask: Float64Array.from(known, (label) => Number(label >= 0)),
      key: Float64Array.from(seedWords(seed, purpose)),
    });
    await program.run();
    const { last, estimates } = await program.output();
    const interleaved = likeliest(last, classes);
    const labellings = Array.from({ length: copies }, (_, copy) =>
      known.map((_label, node) => interleaved[node * copies + copy]),
    );
    return { labellings, estimates };
  };
  // Training and the views share the program, so calls take turns.
  let turn: Promise<unknown> = Promise.resolve();
  return (...given) => {
    const result = turn.then(() => run(...given));
    turn = result.catch(() => {});
    return result;
  };
}

export async function compileSampler(setup: Setup, like: Denoiser, context: FitContext): Promise<Sampler> {
  const { refill, temperature, predictionTemperature, diffusionSteps } = setup.settings;
  const one = await compileChains(
    setup,
    like,
    { copies: 1, temperature: predictionTemperature, isFilmed: true },
    context,
  );
  const several = await compileChains(setup, like, { copies: refill, temperature, isFilmed: false }, context);
  const numbers = setup.size * setup.classes;
  return {
    async predict(weights, known) {
      const { labellings, estimates = new Float64Array() } = await one(weights, known, 'prediction');
      return {
        labels: labellings[0],
        estimates: Array.from({ length: diffusionSteps }, (_, i) =>
          estimates.subarray(i * numbers, (i + 1) * numbers),
        ),
      };
    },
    async draw(weights, known, count, purpose) {
      const drawn: Labels[] = [];
      while (drawn.length < count)
        drawn.push(...(await several(weights, known, `${purpose} ${drawn.length}`)).labellings);
      return drawn.slice(0, count);
    },
  };
}
