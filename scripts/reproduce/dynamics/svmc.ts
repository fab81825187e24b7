import { unzipSync } from 'fflate';
import { NO_SCALING } from '../../../src/blocks/scaling';
import { numbersOf, readNpy } from '../../../src/data/formats/npy';
import { momentsOf } from '../../../src/data/statistics';
import { scan, wasmBackend, type Tensor } from '../../../src/engine';
import { svmc, type SvmcSettings } from '../../../src/methods/dynamics/svmc';
import { fieldOf, learner } from '../../../src/methods/dynamics/svmc/learner';
import { modelOf, type State } from '../../../src/methods/dynamics/svmc/model';
import { spreadPoints } from '../../../src/methods/dynamics/svmc/particle-gp';
import { resolveSettings } from '../../../src/methods/settings';
import { Machine } from '../../../src/methods/streams/machine';
import { atLeast, atMost, type Experiment, type Figures } from '../experiment';
import { localFile } from '../local-file';
import { quickOnPlants } from './quick';

const NASCAR_FILE = {
  bytes: 521_558,
  sha256: '78e8f5934889a02cffe6f0842ea616edd966ef01e84838a11d6458a98676eedd',
};
const [SENSORS, LEARNED, AHEAD, STARTS] = [50, 2000, 500, 40];
const CHOSEN = {
  states: 2,
  gradientParticles: 4,
  lengthScale: 5,
  kernelVariance: 10,
  processVariance: 1e-3,
  noiseVariance: 0.01,
};

async function nascar(seed: number): Promise<Figures> {
  const members = unzipSync(await localFile('the NASCAR track', NASCAR_FILE));
  const [x, y, C, D] = ['x', 'y', 'C', 'D'].map((name) =>
    numbersOf(readNpy({ name, bytes: members[`${name}.npy`] })),
  );
  const shape = { scalings: Array.from({ length: SENSORS }, () => NO_SCALING), controls: 0, seed };
  const settings = resolveSettings(svmc, 'paper', CHOSEN) as SvmcSettings;
  const known = {
    emission: { C, D },
    inducing: spreadPoints(20, 2).map(([a, b]) => [12 * a, 10 * b]),
    initialSd: 10,
  };
  const model = modelOf(shape, settings, known);
  // The scene is the mean field, rolled forward from each point: [steps, 2, points].
  const scene = (state: State, points: Tensor): { particles: Tensor } => ({
    particles: scan(
      (at: Tensor) => {
        const { mean } = fieldOf(model, state, at, 0);
        return { carry: mean, output: mean };
      },
      points,
      undefined,
      { length: AHEAD },
    ).outputs,
  });
  using machine = await Machine.open(
    { ...learner(shape, settings, known), scene },
    wasmBackend(),
    SENSORS,
    0,
    seed,
  );

  const errors: number[] = [];
  const always = {
    mask: new Float64Array(SENSORS).fill(1),
    controls: new Float64Array(0),
    learns: Float64Array.of(1),
  };
  for (let t = 0; t < LEARNED; t++) {
    const report = await machine.step({
      ...always,
      y: y.subarray(t * SENSORS, (t + 1) * SENSORS),
      restarts: Float64Array.of(Number(t === 0)),
    });
    if (t >= 1500) errors.push(...[0, 1].map((d) => (report?.hidden.mean[d] ?? NaN) - x[2 * t + d]));
  }
  const starts = Array.from({ length: STARTS }, (_, k) => LEARNED - 1 + 10 * k);
  const { particles: rolled } = await machine.scene(
    Float64Array.from([0, 1].flatMap((d) => starts.map((t) => x[2 * t + d]))),
    2,
  );
  const path = (k: number, d: number, steps: number): number[] =>
    Array.from({ length: steps }, (_, h) => rolled[(2 * h + d) * STARTS + k]);
  const misses = (k: number, steps: number): number[] =>
    [0, 1].flatMap((d) => path(k, d, steps).map((value, h) => value - x[2 * (starts[k] + h + 1) + d]));
  const rms = (values: number[]): number => Math.sqrt(momentsOf(values.map((value) => value * value)).mean);
  return {
    filtering: rms(errors),
    '100 steps': rms(starts.flatMap((_, k) => misses(k, 100))),
    '500 steps': rms(misses(0, AHEAD)),
    'spread of the last lap': momentsOf(path(0, 0, AHEAD).slice(-130)).sd,
  };
}

export const svmcExperiments: Experiment[] = [
  {
    protocol: 'NASCAR, emission and noises known; `paper`',
    seeds: 3,
    targets: {
      filtering: atMost(0.08),
      '100 steps': atMost(2),
      '500 steps': atMost(4.67, 4.67),
      'spread of the last lap': atLeast(2),
    },
    run: nascar,
  },
  quickOnPlants(svmc),
];
