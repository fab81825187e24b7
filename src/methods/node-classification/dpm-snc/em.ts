// Variational EM (the paper's Algorithm 1), which keeps the weights that validate best.
import { softmax } from '../../../blocks/graph-networks/activations';
import { halfSquares } from '../../../blocks/graph-networks/network';
import { add, constantsLike, HostRandom, leavesOf, mul, together } from '../../../engine';
import { likeliest, overlaid } from '../../../tasks/node-classification/labels';
import { accuracy, subgraphAccuracy } from '../../../tasks/node-classification/scores';
import type { ClassModel, ClassProblem, Labels } from '../../../tasks/node-classification/types';
import { carry } from '../../memory';
import type { FitContext, Progress } from '../../method';
import { crossEntropy } from '../losses';
import { trainSelecting } from '../selection';
import { watchTraining } from '../../training';
import { independentDraw, pushed, type Buffered } from './buffer';
import { newNetwork, plainLogits, type Denoiser, type Setup } from './denoiser';
import { compileLearner } from './learning';
import type { Voter } from './model';
import type { Roles } from './roles';
import type { Sampler, Weights } from './sampler';

const STEPS_PER_REPORT = 10;

export interface Study {
  problem: ClassProblem;
  setup: Setup;
  roles: Roles;
  start: Denoiser;
  sampler: Sampler;
  vote: Voter;
  /** The steps before the denoiser's, and those of all phases. */
  before: number;
  total: number;
  phase?: string;
}

/** On the validation nodes. A neighbour whose class is unknown is passed over. */
export interface Scores {
  node: number;
  subgraph: number;
}

export interface Checkpoint {
  step: number;
  weights: Weights;
  /** What it predicts from the training labels. */
  labels: Labels;
  scores: Scores;
  /** Of ŷ, for t = T to 1. */
  byTime: Scores[];
}

export interface Learned {
  best: Checkpoint;
  history: readonly (Scores & { step: number })[];
  buffer: readonly Buffered[];
}

/** The plain network's probabilities at its best validation accuracy. */
export async function* pretrain(
  { setup, roles, total }: Study,
  context: FitContext,
): AsyncGenerator<Progress<ClassModel>, Float64Array, void> {
  const { rate, decay, pretraining } = setup.settings;
  const { probabilities } = yield* trainSelecting(
    {
      phase: 'Training a plain network',
      within: { before: 0, total },
      start: newNetwork(setup, 0, new HostRandom(context.seed, 'plain weights')),
      loss: (network, key) =>
        add(
          crossEntropy(plainLogits(setup, network, key), roles.training),
          mul(halfSquares(leavesOf(network)), decay),
        ),
      probabilities: (network) => softmax(plainLogits(setup, network)),
      rate,
      epochs: pretraining,
      validation: roles.validation,
    },
    context,
  );
  return probabilities;
}

async function checkpointAt(
  step: number,
  weights: Weights,
  { problem, setup, roles, sampler }: Study,
): Promise<Checkpoint> {
  const { training, validation, given } = roles;
  const all = overlaid(training, validation);
  const scoresOf = (labels: Labels): Scores => ({
    node: accuracy(labels, validation),
    subgraph: subgraphAccuracy(problem.graph, labels, validation, all),
  });
  const { labels, estimates } = await sampler.predict(weights, given(training));
  const byTime = estimates.map((estimate) => scoresOf(likeliest(estimate, setup.classes)));
  return { step, weights, labels, scores: scoresOf(labels), byTime };
}

/** Without the plain network's probabilities it is the inductive form, which learns from the training labels alone. */
export async function* alternate(
  study: Study,
  plain: Float64Array | undefined,
  modelOf: (learned: Learned) => ClassModel,
  context: FitContext,
): AsyncGenerator<Progress<ClassModel>, Learned & { steps: number }, void> {
  const { setup, roles, start, sampler, before, total } = study;
  const { steps, warmUp, interval, refill, temperature, stepsPerCheck } = setup.settings;
  using learner = await compileLearner(setup, start, roles.training, context);
  const random = new HostRandom(context.seed, 'buffer');
  const loop = carry(context, {
    buffer: [] as Buffered[],
    reported: 0,
    latest: undefined as Omit<Learned, 'buffer'> | undefined,
  });

  async function refillFrom(probabilities: Float64Array, step: number): Promise<void> {
    const source = step <= warmUp ? 'plain network' : 'sampler';
    const drawn =
      source === 'sampler'
        ? await sampler.draw((await learner.output()).weights, roles.training, refill, `refill ${step}`)
        : Array.from({ length: refill }, () =>
            independentDraw(probabilities, setup.classes, temperature, random),
          );
    loop.buffer = pushed(
      loop.buffer,
      drawn.map((labels) => ({ labels, step, source })),
      roles.training,
      setup.settings.buffer,
    );
    learner.learnFrom(loop.buffer.map(({ labels }) => labels));
  }

  async function check(weights: Weights, step: number): Promise<Learned> {
    const { latest, buffer } = loop;
    const checked = await checkpointAt(step, weights, study);
    loop.latest = {
      best: latest && latest.best.scores.node > checked.scores.node ? latest.best : checked,
      history: [...(latest?.history ?? []), { step, ...checked.scores }],
    };
    return { ...loop.latest, buffer };
  }

  async function run(times: number): Promise<void> {
    const end = loop.reported + times;
    for (let step = loop.reported; step < end;) {
      if (plain && step % interval === 0) await refillFrom(plain, step);
      const chunk = Math.min(end - step, interval - (step % interval));
      await learner.run(chunk);
      step += chunk;
    }
  }

  if (!plain) learner.learnFrom([roles.training]);
  const { output, steps: reached } = yield* watchTraining(
    { ...together(learner, random), run, output: learner.output },
    {
      phase: study.phase ?? 'Training the denoiser',
      within: { before, total },
      steps,
      stepsPerReport: Math.min(STEPS_PER_REPORT, stepsPerCheck),
      cure: 'Lower the learning rate.',
      warn: context.warn,
      memory: context.memory,
      async report({ weights, objective }, step) {
        const isDue =
          Math.floor(step / stepsPerCheck) > Math.floor(loop.reported / stepsPerCheck) || step === steps;
        loop.reported = step;
        const checked = isDue ? await check(weights, step) : undefined;
        return {
          values: {
            loss: -objective[0],
            ...(checked && { validationAccuracy: checked.history[checked.history.length - 1].node }),
          },
          model: checked && modelOf(checked),
        };
      },
    },
  );
  const { latest, buffer } = loop;
  const learned =
    latest?.history.at(-1)?.step === reached ? { ...latest, buffer } : await check(output.weights, reached);
  return { ...learned, steps: before + reached };
}

export const finishingSteps = (steps: number): number => Math.ceil(steps / 4);

/** EM goes on from the kept weights, with every known label. Validation is no longer blind, so it only guards against a collapse. */
export async function* finish(
  study: Study,
  plain: Float64Array,
  { best, steps: before }: Learned & { steps: number },
  model: ClassModel,
  context: FitContext,
): AsyncGenerator<Progress<ClassModel>, { weights: Weights; steps: number }, void> {
  const { problem, setup, roles, start } = study;
  const settings = { ...setup.settings, steps: finishingSteps(setup.settings.steps), warmUp: -1 };
  const last = yield* alternate(
    {
      ...study,
      phase: 'Training on every known label',
      before,
      setup: { ...setup, settings },
      roles: { ...roles, training: problem.known, given: () => roles.training },
      start: constantsLike(start, best.weights),
    },
    plain,
    () => model,
    context,
  );
  return {
    weights: (last.best.scores.node >= best.scores.node ? last.best : best).weights,
    steps: last.steps,
  };
}
