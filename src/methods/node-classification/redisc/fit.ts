// Variational EM: the E-step samples labellings into the queue, and the M-step learns to unmask one of them.
import { sparseProductProbe } from '../../../blocks/graph-operators';
import { HostRandom, type Probe, type Values } from '../../../engine';
import { accuracy } from '../../../tasks/node-classification/scores';
import { withValidation } from '../../../tasks/node-classification/split';
import type { ClassModel, ClassProblem, Labels } from '../../../tasks/node-classification/types';
import type { FitContext, Fitting } from '../../method';
import { watchTraining } from '../../training';
import { bestTemperature } from '../calibration';
import { assertFits } from '../limits';
import { plainNetwork } from '../plain-network';
import { trainSelecting } from '../selection';
import type { RediscSettings } from '.';
import type { Denoiser } from './denoiser';
import { bestChain, modelOf } from './model';
import { compilePrograms, SELF_WEIGHT } from './programs';
import { PriorityQueue } from './queue';
import { drawIndex, runChain, tempered } from './sampler';

const SAMPLES_PER_E_STEP = 3;

export function check(
  problem: ClassProblem,
  { backbone, layers, width, heads, draws }: RediscSettings,
): void {
  assertFits('redisc', problem, {
    perNode: draws * (layers * width + 2 * problem.classes.length),
    perEntry: backbone === 'gcn' ? 1 : 2 * draws * heads * layers,
    perFeature: 2 * width,
  });
}

export function probe({ graph }: ClassProblem, { width }: RediscSettings): Probe {
  return sparseProductProbe(graph, width);
}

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

export async function* fit(
  problem: ClassProblem,
  settings: RediscSettings,
  context: FitContext,
): Fitting<ClassModel> {
  const { seed, warn } = context;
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
  const programs = await compilePrograms(problem, training, settings, context);
  programs.aimAt(queue.pick(random));

  let latest!: Values<Denoiser>;
  let best = { parameters: latest, validationAccuracy: -1, update: 0, softening: 1 };
  const { known, classes } = problem;
  const model = modelOf(
    {
      sampler: () => programs.samplerOf(best.parameters),
      softening: () => best.softening,
      queue,
      known,
      classes,
    },
    settings,
    seed,
  );
  const watched = watchTraining(programs, {
    phase: 'Learning to unmask',
    steps: updates,
    stepsPerReport: [10, 5, 2, 1].find((chunk) => interval % chunk === 0),
    within: { before: pretraining, total },
    cure: 'Lower the learning rate.',
    warn,
    report: ({ parameters, objective }) => {
      latest = parameters;
      return { values: { loss: -objective[0] } };
    },
  });
  let [update, validationAccuracy] = [0, NaN];
  for await (const progress of watched) {
    update = progress.step - pretraining;
    if (update === 1 || update === updates || update % interval === 0) {
      const sampler = await programs.samplerOf(latest);
      const chain = await bestChain(sampler, training, settings, seed);
      validationAccuracy = accuracy(chain.labels, validation);
      if (validationAccuracy >= best.validationAccuracy) {
        const softening = bestTemperature(chain.probabilities, validation);
        best = { parameters: latest, validationAccuracy, update, softening };
      }
      if (update % interval === 0 && update < updates) {
        const how = { order: settings.trainingOrder, temperature: settings.trainingTemperature };
        for (let i = 0; i < SAMPLES_PER_E_STEP; i++)
          queue.push(
            update <= settings.warm ? guess() : (await runChain(sampler, training, how, random)).labels,
          );
        programs.aimAt(queue.pick(random));
      }
    }
    yield { ...progress, values: { ...progress.values, validationAccuracy }, model };
  }
  return {
    model,
    steps: pretraining + update,
    values: { validationAccuracy: best.validationAccuracy, update: best.update, softening: best.softening },
  };
}
