// The time to the published error of three layers on Chameleon, beside PyTorch with the paper's recipe.
import { max, median } from 'd3';
import { openRun } from '../scripts/reproduce/experiment';
import type { GraphData } from '../scripts/reproduce/graph-data';
import { nodeHost } from '../src/cli/host';
import { HostRandom } from '../src/engine';
import type { Preset, Settings } from '../src/methods/method';
import { graphDgmrf } from '../src/methods/node-regression/graph-dgmrf';
import { Run } from '../src/notebook/run';
import type { NodeRegression } from '../src/tasks/node-regression/types';
import { chameleon, type Chameleon } from './chameleon';
import { runPython, type TimedPeer } from './python';
import { ROUNDS } from './timing';

const PUBLISHED = { rmse: 1.511, elbo: -0.981 };
const SEEDS = [0, 1, 2];
const STEPS_BETWEEN_LOOKS = 1000;
const REQUIRED_RATIO = 30;

interface Fit {
  seconds: number;
  rmse: number;
  elbo: number;
}

const isClose = (rmse: number): boolean => Math.abs(rmse / PUBLISHED.rmse - 1) <= 0.02;

function open(
  data: GraphData,
  preset: Preset,
  seed: number,
  more: Settings = {},
): Promise<Run<NodeRegression>> {
  const { readFile, fetchFile, openGpu } = nodeHost();
  const oneThread = { readFile, fetchFile, openGpu };
  return openRun(graphDgmrf, data, { preset, seed, settings: { layers: 3, ...more } }, oneThread);
}

/** All that a user waits for: the eigenvalues, compiling, training, and the means and standard deviations. */
async function quickFit(data: GraphData, seed: number): Promise<Fit> {
  const started = performance.now();
  using run = await open(data, 'quick', seed);
  const { values } = await run.trainToEnd();
  const { metrics } = await run.assess('full');
  return { seconds: (performance.now() - started) / 1000, rmse: metrics.rmse, elbo: values.elbo };
}

/** The last look at which no seed of the paper's recipe was close yet. Our own `paper` preset takes the steps. */
async function stepsOfLuckiestSeed(data: GraphData, most: number): Promise<number> {
  const runs = await Promise.all(SEEDS.map((seed) => open(data, 'paper', seed, { posteriorSamples: 2 })));
  const trainings = runs.map((run) => run.train());
  try {
    for (let steps = 0; steps < most; steps += STEPS_BETWEEN_LOOKS) {
      for (const [i, training] of trainings.entries()) {
        let next = await training.next();
        while (!next.done && next.value.step < steps + STEPS_BETWEEN_LOOKS) next = await training.next();
        if (isClose((await runs[i].assess('draft')).metrics.rmse)) return steps;
      }
    }
    return most;
  } finally {
    for (const run of runs) run[Symbol.dispose]();
  }
}

/** Only its time matters here, so any start will do. The benchmark `dgmrf` checks that this step computes what ours does. */
function pyTorchStep({ loaded: { data }, settings, prepared: { structure, y, mask } }: Chameleon): TimedPeer {
  const random = new HostRandom(0);
  const draws = (length: number): number[] => Array.from({ length }, () => random.uniform(-1, 1));
  const [eigenvalues, tau, xi] = [0, 1, 2].map(() => draws(y.length));
  const start = {
    prior: [4, 4, 4].map(draws),
    variational: [draws(3)],
    mean: y,
    tau,
    xi,
    logNoise: Math.log(0.01),
  };
  const work = {
    samples: settings.samples,
    noise: draws(y.length * settings.samples),
    rounds: ROUNDS,
    steps: 100,
  };
  return runPython('bench/dgmrf_step.py', 'torch', {
    ...data.graph,
    degrees: structure.operators.degrees,
    eigenvalues,
    y,
    mask,
    ...start,
    ...work,
  });
}

export async function dgmrfFit(): Promise<boolean> {
  const model = await chameleon();
  const data = model.loaded;
  const fits: Fit[] = [];
  for (const seed of SEEDS) fits.push(await quickFit(data, seed));
  const peer = pyTorchStep(model);
  const whole = model.settings.steps;
  const fewest = await stepsOfLuckiestSeed(data, whole);

  const seconds = median(fits, (fit) => fit.seconds) ?? NaN;
  const ratioTo = (steps: number): number => (steps * peer.milliseconds) / 1000 / seconds;
  const line = (steps: number): string =>
    `${steps.toLocaleString('en-US')} steps, ${((steps * peer.milliseconds) / 1000).toFixed(0)} s: ${ratioTo(steps).toFixed(0)} times as long`;
  const listed = (name: 'rmse' | 'elbo'): string =>
    `${fits.map((fit) => fit[name].toFixed(3)).join(', ')} (published ${PUBLISHED[name]})`;
  console.log(`Time to within 2% of the published RMSE: Chameleon, 3 layers, one thread, ${SEEDS.length} seeds
  wasm with quick, from the graph to means and sds: median ${seconds.toFixed(2)} s, at most ${max(fits, (fit) => fit.seconds)?.toFixed(2)} s
  RMSE ${listed('rmse')}; ELBO ${listed('elbo')}
  PyTorch ${peer.version}: a measured ${peer.milliseconds.toFixed(2)} ms a step, times a count of steps, with nothing for its eigenvalues or its solves
    until the luckiest seed is first that close, ${line(fewest)} (target ${REQUIRED_RATIO})
    the whole recipe, ${line(whole)}`);
  return fits.every(({ rmse }) => isClose(rmse)) && ratioTo(fewest) >= REQUIRED_RATIO;
}
