// The edge-target form: it learns on fresh graphs at every step, and is scored on unseen ones of ten nodes.
import { clipped, fadingRate } from '../../../blocks/ascent';
import { cosineSchedule } from '../../../blocks/diffusion';
import { momentsOf } from '../../../data/statistics';
import {
  adamStart,
  adamStep,
  compile,
  constantsLike,
  div,
  evaluate,
  HostRandom,
  mul,
  neg,
  randomKey,
  split,
  sum,
  together,
  valueAndGrad,
  zeros,
  type Tensor,
  type Values,
} from '../../../engine';
import type { ClassModel } from '../../../tasks/node-classification/types';
import type { Frame, Picture } from '../../../tasks/pictures';
import type { FitContext, Progress } from '../../method';
import { watchTraining } from '../../training';
import type { DpmSettings } from '.';
import { edgeDenoiserOf, MOST_NODES, newEdgeDenoiser, type EdgeDenoiser } from './edge-denoiser';
import { drawExample, type EdgeExample, type EdgeTask } from './edge-tasks';
import { noiseLoss, reverseChain, withSkip } from './process';

const PAIRS = MOST_NODES ** 2;
const TRAINING_GRAPHS = 16;
const SCORED_GRAPHS = 32;
const DIFFUSION_STEPS = 80;
/** Sums over all nodes, three deep, now and then give a gradient that would throw the weights far off. */
const LONGEST_GRADIENT = 1;
const TIMES_SHOWN = [60, 40, 30, 20, 15, 10, 5];

type Batch = { input: Tensor; target: Tensor; mask: Tensor };

export interface EdgeOutcome {
  steps: number;
  metrics: Record<string, number>;
  pictures: Picture[];
}

/** Each as [pairs, graphs], padded with zeros. */
export function batchOf(examples: readonly EdgeExample[]): Values<Batch> {
  const [input, target, mask] = [0, 1, 2].map(() => new Float64Array(PAIRS * examples.length));
  for (const [graph, example] of examples.entries())
    for (const pair of example.input.keys()) {
      const at =
        (Math.floor(pair / example.size) * MOST_NODES + (pair % example.size)) * examples.length + graph;
      [input[at], target[at], mask[at]] = [example.input[pair], example.target[pair], 1];
    }
  return { input, target, mask };
}

function emptyBatch(graphs: number): Batch {
  const none = zeros([PAIRS, graphs, 1]);
  return { input: none, target: none, mask: none };
}

function picturesOf(
  { input, target }: Values<Batch>,
  last: Float64Array,
  estimates: Float64Array,
): Picture[] {
  const firstGraph = (label: string, values: Float64Array, offset = 0): Frame => ({
    label,
    matrix: {
      values: Float64Array.from({ length: PAIRS }, (_, pair) => values[offset + pair * SCORED_GRAPHS]),
      columns: MOST_NODES,
      label: 'Value',
    },
  });
  const axes = { xLabel: 'To node', yLabel: 'From node' };
  const ends = [Math.min(...target), Math.max(...target)];
  return [
    {
      ...axes,
      title: 'Denoising the pairs of an unseen graph',
      caption: 'The denoiser’s estimate of every pair’s target along the chain, and then the sample.',
      slider: 'Step',
      isMain: true,
      frames: [
        ...TIMES_SHOWN.map((t) => firstGraph(`t = ${t}`, estimates, (DIFFUSION_STEPS - t) * last.length)),
        firstGraph('Sample', last),
      ],
    },
    {
      ...axes,
      title: 'That graph’s input and true targets',
      slider: 'Matrix',
      frames: [firstGraph('Input', input), firstGraph('True targets', target)],
    },
    {
      title: 'Sampled against true targets',
      xLabel: 'True target',
      yLabel: 'Sample',
      caption: `Every pair of ${SCORED_GRAPHS} unseen graphs. A perfect sample lies on the diagonal.`,
      frames: [
        {
          layers: [
            { x: target, y: last, style: 'dots', tone: 'own' },
            { x: ends, y: ends, style: 'dashed', tone: 'truth' },
          ],
        },
      ],
    },
  ];
}

export async function* edgeExperiment(
  task: EdgeTask,
  { edgeSteps: steps, edgeWidth, edgeRate: rate }: DpmSettings,
  before: number,
  { backend, seed, warn, memory }: FitContext,
): AsyncGenerator<Progress<ClassModel>, EdgeOutcome, void> {
  const schedule = cosineSchedule(DIFFUSION_STEPS);
  const start = newEdgeDenoiser(edgeWidth, new HostRandom(seed, 'edge weights'));
  using program = await compile(
    backend,
    { adam: adamStart(start), key: randomKey(seed, 'edge training'), batch: emptyBatch(TRAINING_GRAPHS) },
    ({ adam, key, batch }) => {
      const [nextKey, lossKey] = split(key);
      const { input, target, mask } = batch;
      const regression = {
        clean: target,
        weights: mul(mask, div(TRAINING_GRAPHS, sum(mask))),
        copies: TRAINING_GRAPHS,
      };
      const { value, gradient } = valueAndGrad((network: EdgeDenoiser) =>
        noiseLoss(withSkip(edgeDenoiserOf(network, input, mask), schedule), schedule, regression, lossKey),
      )(adam.parameters);
      const next = adamStep(adam, clipped(gradient, LONGEST_GRADIENT), {
        rate: fadingRate(adam.steps, { rate, steps, finalShare: 0.05 }),
      });
      return {
        state: { adam: next, key: nextKey, batch },
        output: { objective: neg(value), weights: adam.parameters },
      };
    },
  );
  const random = new HostRandom(seed, 'edge graphs');
  const freshGraph = (): EdgeExample =>
    drawExample(task, Math.floor(random.uniform(2, MOST_NODES + 1)), random);
  async function run(times: number): Promise<void> {
    for (let i = 0; i < times; i++) {
      program.assign((state) => state.batch, batchOf(Array.from({ length: TRAINING_GRAPHS }, freshGraph)));
      await program.run();
    }
  }
  const trained = yield* watchTraining(
    { ...together(program, random), run, output: program.output },
    {
      phase: 'Learning targets on edges',
      within: { before, total: before + steps },
      steps,
      stepsPerReport: 25,
      cure: 'Lower edgeRate.',
      warn,
      memory,
      report: ({ objective }) => ({ values: { edgeLoss: -objective[0] } }),
    },
  );

  const unseen = new HostRandom(seed, 'scored edge graphs');
  const scored = batchOf(Array.from({ length: SCORED_GRAPHS }, () => drawExample(task, MOST_NODES, unseen)));
  const { input, mask } = constantsLike(emptyBatch(SCORED_GRAPHS), scored);
  const denoise = edgeDenoiserOf(constantsLike(start, trained.output.weights), input, mask);
  const { last, estimates } = await evaluate(
    backend,
    reverseChain(withSkip(denoise, schedule), schedule, {
      shape: input.shape,
      temperature: 1,
      key: randomKey(seed, 'edge samples'),
    }),
  );
  return {
    steps: trained.steps,
    metrics: {
      edgeMse: momentsOf(last.map((value, pair) => (value - scored.target[pair]) ** 2)).mean,
      edgeMseOfConstant: momentsOf(scored.target).sd ** 2,
    },
    pictures: picturesOf(scored, last, estimates),
  };
}
