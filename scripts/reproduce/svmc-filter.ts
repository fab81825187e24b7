import { byName, numbered } from '../../src/data/model/presets/preset';
import { HostRandom } from '../../src/engine';
import type { Settings } from '../../src/methods/method';
import { atLeast, between, onMean, type Experiment, type Figures } from './experiment';
import { scoresOn } from './filtering';
import { seriesCsv } from './kalman-data';
import { localFile } from './local-file';

const LINEAR_FILE = {
  bytes: 24_734,
  sha256: '167e1bb83fa02aad8f2e30f5350b87850b17523886bd55c985435a457e245d64',
};
const [STATES, READINGS] = [numbered('x', 10), numbered('y', 10)];

const combination = (weights: number[], terms = STATES): string =>
  weights.map((weight, j) => `(${weight})*${terms[j]}`).join(' + ');
const STANDARD_START = byName(STATES, () => ({ mean: 0, sd: 1 }));

/** The linear system of the paper's table 1. */
export async function linearFiles(): Promise<Record<string, string>> {
  const text = new TextDecoder().decode(await localFile('the linear system', LINEAR_FILE));
  const { model, y } = JSON.parse(text) as { model: Record<'A' | 'H', number[][]>; y: number[][] };
  const equations = {
    transition: byName(STATES, (_, i) => combination(model.A[i])),
    observation: byName(READINGS, (_, i) => combination(model.H[i])),
  };
  return {
    model: JSON.stringify({
      states: STATES,
      ...equations,
      processSd: 1,
      observationSd: 1,
      initial: STANDARD_START,
    }),
    series: seriesCsv(READINGS, { y }),
  };
}

async function negativeElbo(id: string, seed: number, settings: Settings): Promise<number> {
  return -(await scoresOn(id, await linearFiles(), seed, settings)).logLikelihood;
}

function table1(particles: number, published: number, limit: number): Experiment {
  return {
    protocol: `Linear system of table 1; \`paper\` particles=${particles}`,
    seeds: 10,
    targets: { '−ELBO': onMean({ ...between(1167.5, limit), published }) },
    run: async (seed) => ({ '−ELBO': await negativeElbo('svmc-filter', seed, { particles }) }),
    baselines: async () => ({
      exact: await negativeElbo('kalman', 0, {}),
      bootstrap: await negativeElbo('bootstrap', 0, { particles }),
    }),
  };
}

/** The paper does not give W or C, so each trial draws its own. */
async function chaoticNetwork(seed: number): Promise<Figures> {
  const random = new HostRandom(seed, 'chaotic network');
  const row = (): number[] => STATES.map(() => random.normal() / Math.sqrt(STATES.length));
  const rates = STATES.map((name) => `tanh(${name})`);
  const model = JSON.stringify({
    states: STATES,
    transition: byName(STATES, (_, i) => `0.96*${STATES[i]} + 0.1*(${combination(row(), rates)})`),
    observation: byName(READINGS, () => combination(row())),
    processSd: 0.1,
    observationNoise: { kind: 'student-t', dof: 2.01, sd: 0.1 },
    initial: STANDARD_START,
    rows: 500,
  });
  const rmse = async (id: string, settings: Settings): Promise<number> =>
    (await scoresOn(id, { model }, seed, settings)).stateRmse;
  return {
    stateRmse: await rmse('svmc-filter', { proposal: 'network' }),
    'bootstrap 10,000': await rmse('bootstrap', { particles: 10_000 }),
    ukf: await rmse('ukf', { smooth: false }),
  };
}

export const svmcFilterExperiments: Experiment[] = [
  table1(100, 1188.3, 1192),
  table1(1000, 1178.3, 1181),
  table1(10_000, 1173.8, 1176.5),
  {
    protocol: 'Linear system of table 1; proposal=bootstrap gradientSteps=0 particles=1000',
    seeds: 10,
    targets: { '−ELBO': onMean(atLeast(1300)) },
    run: async (seed) => ({
      '−ELBO': await negativeElbo('svmc-filter', seed, { proposal: 'bootstrap', gradientSteps: 0 }),
    }),
  },
  {
    protocol: 'Chaotic network, joint Student-t noise of 2.01 degrees; `paper` proposal=network',
    seeds: 3,
    targets: {
      stateRmse: { published: 0.34 },
      'bootstrap 10,000': { published: 0.4 },
      ukf: { published: 3.9 },
    },
    run: chaoticNetwork,
  },
];
