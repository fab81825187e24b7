// Variational EM: the E-step samples labellings into the queue, and the M-step learns to unmask one of them.
import { HostRandom, together, type Values } from '../../../engine';
import { accuracy } from '../../../tasks/node-classification/scores';
import { withValidation } from '../../../tasks/node-classification/split';
import { bestTemperature } from '../../../tasks/node-classification/temperature';
import type { ClassModel, ClassProblem, Labels } from '../../../tasks/node-classification/types';
import { carry, track } from '../../memory';
import type { FitContext, Progress } from '../../method';
import { watchTraining } from '../../training';
import { plainNetwork } from '../plain-network';
import { trainSelecting } from '../selection';
import type { Denoiser } from './denoiser';
import { bestChain, modelOf } from './model';
import { compileLearner, SELF_WEIGHT, type SamplerOf, type Setup } from './programs';
import { PriorityQueue, type QueueState } from './queue';
import { drawIndex, runChain, tempered } from './sampler';

const SAMPLES_PER_E_STEP = 3;

/** Independent draws from a plain network's sharpened predictions. */
function guessFrom(
  probabilities: Float64Array,
  known: Labels,
  temperature: number,
  random: HostRandom,
): Labels {
  const classes = probabilities.length / known.length;
  const logits = probabilities.map(Math.log);
  return known.map((label, node) =>
    label >= 0
      ? label
      : drawIndex(tempered(logits.subarray(node * classes, (node + 1) * classes), temperature), random),
  );
}

interface Best {
  parameters: Values<Denoiser>;
  validationAccuracy: number;
  update: number;
  softening: number;
}

export async function* train(
  problem: ClassProblem,
  setup: Setup,
  samplerOf: SamplerOf,
  context: FitContext,
): AsyncGenerator<Progress<ClassModel>, { best: Best; queue: QueueState; steps: number }, void> {
  const { seed, warn, memory } = context;
  const { settings } = setup;
  const { backbone, layers, width, heads, dropout, decay, rate, pretraining, updates, interval } = settings;
  const { training, validation } = withValidation(problem, seed);
  const total = pretraining + updates;
  const hidden = Array.from(
    { length: backbone === 'gat-sep' ? layers : Math.max(1, layers - 1) },
    () => width,
  );
  const network = { kind: backbone, hidden, heads, dropout, decay, selfWeight: SELF_WEIGHT };
  const plain = yield* trainSelecting(
    {
      ...plainNetwork(problem, training, { ...network, scaling: 'none', decays: 'all' }, seed),
      phase: 'Training a plain network for the first guesses',
      within: { before: 0, total },
      rate,
      epochs: pretraining,
      validation,
    },
    context,
  );

  const random = new HostRandom(seed, 'queue');
  const guess = (): Labels => guessFrom(plain.probabilities, training, settings.guessTemperature, random);
  const queue = new PriorityQueue(settings.queue, settings.queueTemperature, validation);
  for (let i = 0; i < settings.queue; i++) queue.push(guess());
  using learner = await compileLearner(setup, training, context);
  learner.aimAt(queue.pick(random));

  const loop = carry(context, { validationAccuracy: NaN, best: undefined as Best | undefined });
  const best = (): Best => loop.best as Best;
  const model = modelOf(
    { ...problem, sampler: () => samplerOf(best().parameters), softening: () => best().softening, queue },
    settings,
    seed,
  );

  async function validateAndRefill(parameters: Values<Denoiser>, update: number): Promise<void> {
    const sampler = await samplerOf(parameters);
    const chain = await bestChain(sampler, training, settings, seed);
    const validationAccuracy = accuracy(chain.labels, validation);
    loop.validationAccuracy = validationAccuracy;
    if (!loop.best || validationAccuracy >= loop.best.validationAccuracy)
      loop.best = {
        parameters,
        validationAccuracy,
        update,
        softening: bestTemperature(chain.probabilities, validation),
      };
    if (update % interval !== 0 || update === updates) return;
    const how = { order: settings.trainingOrder, temperature: settings.trainingTemperature };
    for (let i = 0; i < SAMPLES_PER_E_STEP; i++)
      queue.push(update <= settings.warm ? guess() : (await runChain(sampler, training, how, random)).labels);
    learner.aimAt(queue.pick(random));
  }

  using _tracked = track(context, together(random, queue));
  const { steps } = yield* watchTraining(learner, {
    phase: 'Learning to unmask',
    steps: updates,
    stepsPerReport: [10, 5, 2, 1].find((chunk) => interval % chunk === 0),
    within: { before: pretraining, total },
    cure: 'Lower the learning rate.',
    warn,
    memory,
    async report({ parameters, objective }, update) {
      if (update === 1 || update === updates || update % interval === 0)
        await validateAndRefill(parameters, update);
      return { values: { loss: -objective[0], validationAccuracy: loop.validationAccuracy }, model };
    },
  });
  return {
    best: best(),
    queue: { scores: queue.scores, chances: queue.chances },
    steps: pretraining + steps,
  };
}
