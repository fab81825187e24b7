import { median } from 'd3';
import { compileObjective } from '../../src/blocks/compiled-objective';
import { minimum } from '../../src/data/lbfgs';
import { maskedReadings } from '../../src/blocks/state-space/linearisation';
import { textFile } from '../../src/data/source-file';
import { momentsOf } from '../../src/data/statistics';
import { neg, reshape, wasmBackend } from '../../src/engine';
import { kalmanFilter } from '../../src/kernels';
import { assemble, dummySeason, trend } from '../../src/methods/dynamics/structural/components';
import type { Settings } from '../../src/methods/method';
import { methodById } from '../../src/methods/registry';
import { filtering } from '../../src/tasks/filtering';
import {
  atLeast,
  atMost,
  between,
  fitAndScore,
  onMean,
  onMedian,
  readFiles,
  within,
  type Experiment,
  type Figures,
  type Target,
} from './experiment';
import { kalmanReference, NILE_MODEL, seriesCsv } from './kalman-data';
import { loadSource } from './notebooks';

interface Benchmark {
  name: string;
  model: { preset: string; knobs?: Record<string, number> };
  metric: 'omat' | 'stateMse';
}

export async function scoresOn(
  id: string,
  files: Record<string, string>,
  seed: number,
  settings: Settings = {},
): Promise<Figures> {
  const sources = Object.fromEntries(
    Object.entries(files).map(([role, text]) => [role, textFile(role, text)]),
  );
  // A notebook may carry a model, and not the readings of a reference file.
  const data = files.series
    ? await readFiles(filtering, sources, seed)
    : (
        await loadSource(
          filtering,
          { kind: 'files', files: { model: { name: 'model', text: files.model } } },
          [],
          seed,
        )
      ).data;
  return (
    await fitAndScore(methodById(id), { data, split: { share: 0 } }, { preset: 'paper', settings, seed })
  ).metrics;
}

const beside = (target: Target, published: number): Target => ({ ...target, published });

/** `rivals` run on the same trials, each as a method id and its settings. */
function trials(
  id: string,
  { name, model, metric }: Benchmark,
  seeds: number,
  targets: Record<string, Target>,
  settings: Settings = {},
  rivals: [string, Settings?][] = [],
): Experiment {
  const files = { model: JSON.stringify(model) };
  const describe = (chosen: Settings = {}): string =>
    Object.entries(chosen)
      .map(([key, value]) => ` ${key}=${value}`)
      .join('');
  const baselines = async (): Promise<Figures> => {
    const figures: Figures = {};
    for (const [rival, chosen] of rivals) {
      const values: number[] = [];
      for (let seed = 0; seed < seeds; seed++)
        values.push((await scoresOn(rival, files, seed, chosen))[metric]);
      const isMedian = model.preset === 'count-network';
      figures[`${rival}${describe(chosen)} ${isMedian ? 'median' : 'mean'}`] = isMedian
        ? (median(values) ?? NaN)
        : momentsOf(values).mean;
    }
    return figures;
  };
  return {
    protocol: `${name}; \`paper\`${describe(settings)}`,
    seeds,
    targets,
    run: (seed) => scoresOn(id, files, seed, settings),
    baselines,
  };
}

function nile(optimiser: string): Experiment {
  const run = async (): Promise<Figures> =>
    scoresOn(
      'kalman',
      { model: JSON.stringify(NILE_MODEL), series: seriesCsv(['volume'], await kalmanReference('nile')) },
      0,
      { optimiser, learnSteps: 1000 },
    );
  return {
    protocol: `Nile, local level; optimiser=${optimiser}`,
    seeds: 1,
    targets: { R: within(0.1, 15_099), Q: within(0.5, 1469.1), logLikelihood: atLeast(-641.5857) },
    run,
  };
}

/** The components of `structural` in the data's own units, under the reference's prior. */
async function maunaLoa(): Promise<Figures> {
  const readings = maskedReadings(
    (await kalmanReference('co2')).y.map((row) => Float64Array.from(row, (value) => value ?? NaN)),
  );
  const components = [trend('linear', true, 0), dummySeason(12, 0)];
  const start = Float64Array.from([-2, ...components.flatMap((component) => component.start)]);
  using objective = await compileObjective(wasmBackend(), start.length, undefined, (free) =>
    neg(
      reshape(
        kalmanFilter(assemble(components, free, { level: 315, variance: 100 }), readings).logLikelihood,
        [],
      ),
    ),
  );
  const { x, value } = await minimum(objective.evaluate, start, 500);
  return { logLikelihood: -value, noiseVariance: Math.exp(x[0]), levelVariance: Math.exp(x[1]) };
}

const ACOUSTIC: Benchmark = { name: 'Acoustic tracking', model: { preset: 'acoustic' }, metric: 'omat' };
const GAUSSIAN: Benchmark = {
  name: 'Gaussian sensor network, d = 64',
  model: { preset: 'sensor-network' },
  metric: 'stateMse',
};
const COUNTS: Benchmark = {
  name: 'Skewed-t counts, d = 144',
  model: { preset: 'count-network' },
  metric: 'stateMse',
};
const LINEAR: Benchmark = {
  name: 'Linear mixture, d = 64',
  model: { preset: 'linear-mixture' },
  metric: 'stateMse',
};
const NONLINEAR: Benchmark = {
  name: 'Non-linear mixture, d = 144',
  model: { preset: 'nonlinear-mixture' },
  metric: 'stateMse',
};
const SMALL_NONLINEAR: Benchmark = {
  ...NONLINEAR,
  name: 'Non-linear mixture, d = 36',
  model: { preset: 'nonlinear-mixture', knobs: { dimension: 36 } },
};
const FEW = { particles: 200 };

export const filteringExperiments: Record<string, Experiment[]> = {
  kalman: [
    nile('gradient'),
    nile('em'),
    trials('kalman', GAUSSIAN, 20, { stateMse: onMean(within(5, 0.1814)) }, { smooth: false }),
  ],
  structural: [
    {
      protocol: 'Mauna Loa, trend and dummy season',
      seeds: 1,
      targets: {
        logLikelihood: atLeast(-189.3, -189.2323),
        noiseVariance: { published: 0.02403 },
        levelVariance: { published: 0.05084 },
      },
      run: maunaLoa,
    },
  ],
  ekf: [trials('ekf', ACOUSTIC, 10, { omat: {} })],
  ukf: [trials('ukf', LINEAR, 10, { stateMse: { published: 1.99 } })],
  enkf: [trials('enkf', GAUSSIAN, 20, { stateMse: {} }, { particles: 1000 })],
  bootstrap: [
    trials('bootstrap', GAUSSIAN, 20, { stateMse: onMean(atLeast(0.8)) }, FEW),
    trials('bootstrap', COUNTS, 20, { stateMse: onMedian(atLeast(2.5)) }, FEW),
  ],
  edh: [
    trials(
      'edh',
      GAUSSIAN,
      20,
      {
        stateMse: onMean({
          ...within(3, 0.1814),
          published: undefined,
          line: 'within 3% of 0.1814, the Kalman variance',
        }),
      },
      FEW,
      [['kalman', { smooth: false }]],
    ),
    trials('edh', COUNTS, 20, { stateMse: onMedian(atMost(0.95)) }, FEW),
    trials('edh', LINEAR, 10, { stateMse: onMean(atLeast(1, 1.99)) }),
  ],
  ledh: [trials('ledh', ACOUSTIC, 3, { omat: {} })],
  pfpf: [
    trials('pfpf', ACOUSTIC, 10, { omat: onMedian(atMost(1)), ess: {} }, {}, [
      ['pfpf', { flow: 'edh' }],
      ['edh'],
      ['ekf'],
      ['bootstrap'],
    ]),
    trials('pfpf', GAUSSIAN, 20, { stateMse: onMean(atMost(0.27)), ess: {} }, { flow: 'edh', ...FEW }),
    trials('pfpf', COUNTS, 20, { stateMse: onMedian(atMost(1.3)), ess: {} }, { flow: 'edh', ...FEW }),
  ],
  'ekf-gmm': [
    trials('ekf-gmm', LINEAR, 10, { stateMse: onMean(beside(between(0.0095, 0.0105), 0.01)) }),
    trials('ekf-gmm', NONLINEAR, 20, { stateMse: { published: 2.12 } }),
  ],
  'pf-gmm': [
    trials('pf-gmm', LINEAR, 3, { stateMse: onMean(beside(between(0.0095, 0.012), 0.011)) }),
    trials('pf-gmm', SMALL_NONLINEAR, 3, { stateMse: onMedian(atMost(0.3)) }),
  ],
  'pfpf-gmm': [
    trials('pfpf-gmm', LINEAR, 10, { stateMse: onMean(beside(between(0.011, 0.013), 0.012)), ess: {} }),
    trials('pfpf-gmm', NONLINEAR, 3, { stateMse: onMean(atMost(0.15, 0.1)) }, {}, [['ekf-gmm']]),
  ],
  'smcmc-flow': [
    trials('smcmc-flow', LINEAR, 5, {
      stateMse: onMean(beside(between(0.009, 0.011), 0.01)),
      rho1: onMean(beside(between(0.18, 0.3), 0.225)),
      rho2: onMean(beside(between(0.55, 0.68), 0.62)),
      rho3: onMean(beside(between(0.83, 0.92), 0.87)),
    }),
    trials(
      'smcmc-flow',
      LINEAR,
      5,
      { stateMse: { published: 0.01 }, rho1: onMean(atMost(0.01, 0.004)) },
      { flow: 'none' },
    ),
    trials('smcmc-flow', NONLINEAR, 2, {
      stateMse: onMean(atMost(0.2, 0.1)),
      rho1: { published: 0.072 },
      rho2: { published: 0.17 },
      rho3: { published: 0.74 },
    }),
    trials(
      'smcmc-flow',
      NONLINEAR,
      2,
      { stateMse: { published: 0.12 }, rho1: { published: 0.005 } },
      { flow: 'none' },
    ),
  ],
};
