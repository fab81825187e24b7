// Graphs from a block model that is fitted to the observed graph, and fitted again as the network improves.
import {
  HostRandom,
  together,
  variablesOf,
  type Program,
  type Resumable,
  type Values,
} from '../../../engine';
import { likeliest, oneHot } from '../../../tasks/node-classification/labels';
import { mapYields } from '../../map-yields';
import { track } from '../../memory';
import { compileBlockAscent, type BlockAscent, type BlockParameters } from './block-ascent';
import { blockSampler, linkChance, type BlockModel } from './block-sampling';
import { classDensities } from './classes';
import { corePairs, edgeLists } from './edge-lists';
import type { Inference } from './inference';
import { drawRecorder } from './pictures';
import type { BlockModelSettings } from '.';

const TAU = 1024;
/** The step sizes and starting times of the authors' code. */
const SCALING_RUN = { size: 5, time: TAU, length: 5 };
const REFIT = { size: 0.5, time: TAU + 10_000 };
/** A larger δ would make most drawn edges of a large, sparse graph cross between communities. */
const MOST_CROSS_SHARE = 0.25;
const ITERATIONS_AT_ONCE = 50;

type Parameters = Values<BlockParameters>;

function totalsOf({ phi, theta }: Parameters): Parameters {
  const classes = theta.length / 2;
  return {
    phi: new Float64Array(phi.length / classes).map((_, node) =>
      phi.subarray(node * classes, (node + 1) * classes).reduce((a, b) => a + b),
    ),
    theta: theta.slice(classes).map((linked, k) => linked + theta[k]),
  };
}

function modelOf(parameters: Parameters, delta: number): BlockModel {
  const totals = totalsOf(parameters);
  const classes = totals.theta.length;
  return {
    pi: parameters.phi.map((value, at) => value / totals.phi[Math.floor(at / classes)]),
    beta: totals.theta.map((total, k) => parameters.theta[classes + k] / total),
    delta,
  };
}

/** The parameters with these memberships and strengths, on the scales of `like`. */
function rescaled(like: Parameters, pi: Float64Array, beta: readonly number[]): Parameters {
  const totals = totalsOf(like);
  const classes = beta.length;
  return {
    phi: pi.map((share, at) => share * totals.phi[Math.floor(at / classes)]),
    theta: Float64Array.from(
      [...beta.map((b) => 1 - b), ...beta],
      (share, at) => share * totals.theta[at % classes],
    ),
  };
}

/** φ ~ Gamma(1 / K) and θ ~ Gamma(1). */
function randomStart(size: number, classes: number, random: HostRandom): Parameters {
  return {
    phi: new Float64Array(size * classes).map(
      () => random.gamma(1 + 1 / classes) * random.uniform() ** classes,
    ),
    theta: new Float64Array(2 * classes).map(() => random.gamma(1)),
  };
}

interface Ascent extends Disposable, Resumable {
  /** It yields where it can pause. After a checkpoint at a pause, the same call goes on from there. */
  from: (
    start: () => Parameters | Promise<Parameters>,
    schedule: typeof REFIT,
    steps: number,
  ) => AsyncGenerator<void, Parameters, void>;
}

function inParts(program: Program<BlockAscent, undefined>): Ascent {
  const steps = { left: 0 };
  return {
    ...together(program, variablesOf(steps)),
    async *from(start, { size, time }, count) {
      if (steps.left === 0) {
        program.assign(({ phi, theta }) => ({ phi, theta }), await start());
        program.write((state) => state.size, [size]);
        program.write((state) => state.time, [time]);
        steps.left = count;
      }
      while (steps.left > 0) {
        yield;
        const part = Math.min(steps.left, ITERATIONS_AT_ONCE);
        await program.run(part);
        steps.left -= part;
      }
      return await program.read(({ phi, theta }) => ({ phi, theta }));
    },
    [Symbol.dispose]: () => program[Symbol.dispose](),
  };
}

export function blockModelInference(settings: BlockModelSettings): Inference {
  const { iterations, epochsPerFit, batch, memberships, inferredEpochs } = settings;
  return async function* ({ graph, classes: { length: classes } }, _, context) {
    const { backend, seed } = context;
    const phase = 'Fitting the block model';
    yield phase;
    const density = graph.neighbour.length / (graph.size * (graph.size - 1));
    const delta = Math.min(settings.crossLink, MOST_CROSS_SHARE * density);
    const random = new HostRandom(seed, 'graphs');
    const recorder = drawRecorder(inferredEpochs);
    const ascent = inParts(await compileBlockAscent(backend, graph, { classes, delta, batch, seed }));
    const fitted = { parameters: undefined as Parameters | undefined, fits: [] as BlockModel[], draws: 0 };
    // Tracked here and not with the epochs, since a checkpoint may fall before the first of them.
    const tracked = track(context, together(ascent, random, recorder, variablesOf(fitted)));

    const fromClasses = (like: Parameters, probabilities: Float64Array): Parameters => {
      const densities = classDensities(graph, likeliest(probabilities, classes), classes);
      const beta = densities.map((value) => Math.min(Math.max(value, delta), 1 - delta));
      return rescaled(like, probabilities, beta);
    };
    const lastFit = (): BlockModel => fitted.fits[fitted.fits.length - 1];

    return {
      ...together(),
      predictsOn: 'drawn',
      async *prepare(current) {
        const epoch = fitted.draws;
        if (epoch === inferredEpochs || epoch < fitted.fits.length * epochsPerFit) return;
        // The sums Σφ_a and Σθ_k act as inverse step sizes. A run with long steps raises them until its steps are stable.
        const like = (fitted.parameters ??= yield* mapYields(
          ascent.from(
            () => randomStart(graph.size, classes, random),
            SCALING_RUN,
            SCALING_RUN.length * iterations,
          ),
          () => ({ epoch, phase }),
        ));
        fitted.parameters = yield* mapYields(
          ascent.from(async () => fromClasses(like, await current()), REFIT, iterations),
          () => ({ epoch }),
        );
        fitted.fits.push(modelOf(fitted.parameters, delta));
      },
      async draw(epoch) {
        fitted.draws = epoch + 1;
        const model = lastFit();
        const labels = likeliest(model.pi, classes);
        const drawn = blockSampler(
          memberships === 'hard' ? { ...model, pi: oneHot(labels, classes) } : model,
        )(random);
        recorder.record(epoch, drawn, labels);
        return drawn;
      },
      film: () => ({
        title: 'Graphs drawn from the block model',
        caption: 'Nodes are coloured by their likeliest community. Every epoch trains on a new draw.',
        slider: 'Draw',
        frames: recorder.frames(),
      }),
      lists: () =>
        edgeLists(
          graph,
          corePairs(graph.size, lastFit().pi),
          'probability',
          (a, b) => fitted.fits.reduce((total, fit) => total + linkChance(fit, a, b), 0) / fitted.fits.length,
        ),
      [Symbol.dispose]() {
        tracked[Symbol.dispose]();
        ascent[Symbol.dispose]();
      },
    };
  };
}
