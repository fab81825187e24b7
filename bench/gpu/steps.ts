// Training steps on WebGPU, beside TensorFlow.js and jax-js on the same adapter.
import { labelledGraph } from '../../scripts/reproduce/classes/data';
import { compileAscent } from '../../src/blocks/ascent';
import { featureMatrix, neighbourhoodsOf } from '../../src/blocks/graph-networks/inputs';
import type { GraphLayer } from '../../src/blocks/graph-networks/layers';
import { nodeGpu } from '../../src/cli/gpu';
import {
  evaluate,
  leavesOf,
  neg,
  openWebGpu,
  randomKey,
  valueAndGrad,
  wasmBackend,
  type Backend,
  type Tensor,
} from '../../src/engine';
import { summariseSpectrum } from '../../src/kernels';
import { plainNetwork } from '../../src/methods/node-classification/plain-network';
import type { Parameters } from '../../src/methods/node-regression/graph-dgmrf/elbo';
import { compileTraining } from '../../src/methods/node-regression/graph-dgmrf/training';
import { nodeClassification } from '../../src/tasks/node-classification';
import { chameleon, firstStep } from '../chameleon';
import { GCN } from '../gcn-epoch';
import { millisecondsPerStep } from '../timing';
import { dgmrf, gcn, RATE, type Model, type Trainer } from './models';

const REQUIRED_RATIO = 3;
const MOST_DIFFERENCE = 1e-3;
const STEPS = 2;

interface Contest {
  title: string;
  model: Model;
  /** As a trainer's. */
  answer: Float64Array[];
  program: Pick<Trainer, 'run'> & Disposable;
}

async function startOf(leaves: Tensor[]): Promise<Model['start']> {
  const values = await evaluate(wasmBackend(), leaves);
  return leaves.map(({ shape }, i) => ({ shape: [...shape], values: values[i] }));
}

async function gcnContest(gpu: Backend): Promise<Contest> {
  const { data, split: given } = await labelledGraph('cora');
  const problem = nodeClassification.problem(data, nodeClassification.split(data, { split: given, seed: 0 }));
  const [{ start, loss }, exact] = [GCN, { ...GCN, dropout: 0 }].map((each) =>
    plainNetwork(problem, problem.known, each, 0),
  );
  const key = randomKey(0);
  const { value, gradient } = valueAndGrad((layers: GraphLayer[]) => exact.loss(layers, key, key))(start);
  const flat = (layers: GraphLayer[]): Tensor[] => layers.flatMap(({ weights, bias }) => [weights, bias]);
  const graph = neighbourhoodsOf(problem.graph).symmetric.pattern;
  const features = featureMatrix(problem.features, 'rows').pattern;
  return {
    title: 'GCN epoch: Cora, 16 hidden units, sparse features, dropout',
    model: {
      start: await startOf(flat(start)),
      prepare: gcn({ ...GCN, graph, features, labels: problem.known, classes: problem.classes.length }),
    },
    answer: await evaluate(gpu, [value, ...flat(gradient)]),
    program: await compileAscent(gpu, start, (...at) => neg(loss(...at)), { seed: 0, rate: RATE, steps: 1 }),
  };
}

function inPeersOrder({ q, logNoise, prior }: Parameters): Tensor[] {
  const scalars = [...prior, ...q.layers].map(({ logAlpha, freeRho, freeGamma, bias }) => [
    logAlpha,
    freeRho,
    freeGamma,
    bias,
  ]);
  return leavesOf([q.mean, q.freeTau, q.freeXi, logNoise, scalars]);
}

async function dgmrfContest(gpu: Backend): Promise<Contest> {
  const model = await chameleon();
  const { settings, prepared } = model;
  const { structure, y, mask } = prepared;
  const spectrum = await summariseSpectrum(wasmBackend(), structure.operators.normalised, 'eigen', 0);
  const { start, value, gradient, noise: draws } = firstStep(model, spectrum);
  const noise = await evaluate(gpu, draws);
  const graph = structure.operators.adjacency.pattern;
  return {
    title: `DGMRF training step: Chameleon, 3 layers, ${settings.samples} samples`,
    model: {
      start: await startOf(inPeersOrder(start)),
      prepare: dgmrf({ graph, y, mask, noise, eigenvalues: spectrum.nodes, layers: settings.layers }),
    },
    answer: await evaluate(gpu, [value, ...inPeersOrder(gradient)]),
    program: await compileTraining(gpu, prepared, spectrum, settings, 0),
  };
}

/** For each array, as a share of its largest value. */
function differenceOf(ours: Float64Array[], theirs: ArrayLike<number>[]): number {
  const largest = (values: Float64Array): number => values.reduce((a, b) => Math.max(a, Math.abs(b)), 0);
  return Math.max(
    ...ours.map((values, k) => largest(values.map((value, i) => value - theirs[k][i])) / largest(values)),
  );
}

export async function gpuSteps(): Promise<boolean> {
  const dawn = await nodeGpu();
  const gpu = await openWebGpu(dawn);
  if (!gpu) throw new Error('This benchmark needs a WebGPU adapter');
  // The peers look for a browser's globals as they load.
  Object.assign(globalThis, (await import('webgpu')).globals);
  Object.defineProperty(globalThis, 'navigator', {
    value: { gpu: dawn, userAgent: 'Node' },
    configurable: true,
  });
  const peers = [await import('./tensorflow'), await import('./jax')];

  let isMet = true;
  for (const open of [gcnContest, dgmrfContest]) {
    const { title, model, answer, ...contest } = await open(gpu);
    using program = contest.program;
    const ours = await millisecondsPerStep(program, STEPS);
    console.log(`${title}, float32, on ${gpu.device}\n  webgpu ${ours.toFixed(1)} ms`);
    for (const { name, train } of peers) {
      const trainer = await train(model);
      const difference = differenceOf(answer, await trainer.answer());
      const theirs = await millisecondsPerStep(trainer, STEPS);
      console.log(
        `  ${name} ${theirs.toFixed(0)} ms: ${(theirs / ours).toFixed(1)} times as fast (target ${REQUIRED_RATIO}); the loss and every gradient agree to ${difference.toExponential(1)}`,
      );
      isMet &&= theirs / ours >= REQUIRED_RATIO && difference < MOST_DIFFERENCE;
    }
  }
  return isMet;
}
