// A system drawn from the model itself, of which only the states and the function are unknown.
import { meanGiven, sparseGp } from '../../../src/blocks/gp/sparse';
import {
  add,
  evaluate,
  full,
  HostRandom,
  mul,
  normal,
  randomKey,
  scan,
  split,
  tensor,
  wasmBackend,
  zeros,
} from '../../../src/engine';
import type { Hyper, Observed, Unknowns } from '../../../src/methods/dynamics/ffvd/density';
import { evenlySpaced } from '../../../src/tasks/pictures';

const [ROWS, INDUCING, REACH, SD] = [120, 20, 2, 0.1];

const HYPER: Hyper = {
  gp: {
    inducing: tensor(evenlySpaced(-REACH, REACH, INDUCING), [1, INDUCING, 1]),
    logLengths: full([1, 1], Math.log(0.5)),
    logSd: full([1, 1], Math.log(2) / 2),
  },
  logProcessSd: full([1, 1], Math.log(SD)),
  C: full([1, 1], 1),
  b: zeros([1, 1]),
  logNoiseSd: full([1], Math.log(SD)),
};

/** The first system whose path stays among the inducing inputs: beyond them the sparse function is 0. */
async function drawPath(seed: number): Promise<Float64Array> {
  const gp = sparseGp(HYPER.gp, 'se');
  for (let attempt = 0; ; attempt++) {
    const [functionKey, startKey, noiseKey] = split(randomKey(seed, `system ${attempt}`), 3);
    const v = normal(functionKey, [1, INDUCING]);
    const { outputs } = scan(
      (x, noise) => ({ carry: add(add(x, meanGiven(v, gp.features(x))), mul(noise, SD)), output: x }),
      normal(startKey, [1, 1]),
      normal(noiseKey, [ROWS, 1, 1]),
    );
    const path = await evaluate(wasmBackend('float64'), outputs);
    if (path.every((x) => Math.abs(x) <= REACH)) return path;
  }
}

/** The chain starts at the readings, with a function of 0. */
export async function syntheticSystem(
  seed: number,
): Promise<{ truth: Float64Array; readings: Float64Array; observed: Observed; start: Unknowns }> {
  const truth = await drawPath(seed);
  const random = new HostRandom(seed, 'readings');
  const readings = truth.map((x) => x + SD * random.normal());
  const y = tensor(readings, [1, ROWS]);
  const observed: Observed = {
    y,
    mask: full([1, ROWS], 1),
    controls: zeros([0, ROWS]),
    isFirst: tensor(truth.map((_, t) => Number(t === 0))),
    kernel: 'se',
    noiseOf: () => full([1], SD ** 2),
  };
  return { truth, readings, observed, start: { x: y, v: zeros([1, INDUCING]), hyper: HYPER } };
}
