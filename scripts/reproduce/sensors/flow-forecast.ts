import { unzipSync } from 'fflate';
import { csvFile } from '../../../src/data/catalog/entry';
import { readNpy } from '../../../src/data/formats/npy';
import type { Method, Settings } from '../../../src/methods/method';
import { flowForecast } from '../../../src/methods/network-forecast/flow-forecast';
import { persistence } from '../../../src/methods/network-forecast/persistence';
import type { LoadedData } from '../../../src/notebook/load-data';
import { networkForecast } from '../../../src/tasks/network-forecast';
import type { NetworkForecast } from '../../../src/tasks/network-forecast/types';
import {
  atMost,
  between,
  fitAndScore,
  readFiles,
  type Experiment,
  type Figures,
  type Target,
} from '../experiment';
import { localFile } from '../local-file';
import { linearForecastFigures } from './linear-forecast';
import { losLoopAsUser, losLoopFromStart } from './los-loop';

/** 34 days of Caltrans' speeds at 228 stations, as selected by Yu, Yin and Zhu (2018), in tenths of a mile per hour. */
const PEMSD7 = {
  bytes: 2_670_557,
  sha256: '591488f47a1fcbd6c13fc20996e2095d635b8cec6869bd0cb24152db16b73a10',
};
const MINUTES = [15, 30, 45, 60];

async function readPemsd7(): Promise<LoadedData<NetworkForecast>> {
  const bytes = await localFile('pemsd7-34days.npz', PEMSD7);
  const { rows, columns, at } = readNpy({ name: 'pemsd7', bytes: unzipSync(bytes)['speed_x10.npy'] });
  const stations = Array.from({ length: columns }, (_, station) => station);
  const series = csvFile(
    'pemsd7.csv',
    ['time', ...stations.map((station) => `s${station}`)],
    Array.from({ length: rows }, (_, row) => [
      row,
      ...stations.map((station) => Number(at(row, station)) / 10),
    ]),
  );

  return { data: await readFiles(networkForecast, { series }), split: { share: 0.2 } };
}

let pemsd7: Promise<LoadedData<NetworkForecast>> | undefined;

async function onPemsd7(method: Method<NetworkForecast>, settings: Settings, seed: number): Promise<Figures> {
  const data = await (pemsd7 ??= readPemsd7());
  const { byHorizon } = await fitAndScore(method, data, { preset: 'quick', settings, seed });
  return Object.fromEntries(
    MINUTES.flatMap((minutes) => {
      const { mae, crps, coverage80 } = byHorizon[minutes / 5 - 1];
      return [
        [`mae${minutes}`, mae],
        [`crps${minutes}`, crps],
        [`coverage80at${minutes}`, coverage80],
      ];
    }),
  );
}

function againstPersistence(title: string, settings: Settings, targets: Record<string, Target>): Experiment {
  let last: Figures = {};
  return {
    protocol: `PeMSD7, 34 of its 44 days; ${title}, width 16, ${settings.steps} steps of 4 windows`,
    seeds: 1,
    targets,
    async run(seed) {
      last = await onPemsd7(persistence, {}, 0);
      const ours = await onPemsd7(
        flowForecast,
        { centring: 'shared', width: 16, batch: 4, rate: 0.01, ...settings },
        seed,
      );
      const ratios = MINUTES.map((minutes) => ours[`mae${minutes}`] / last[`mae${minutes}`]);
      return { ...ours, worstMaeRatio: Math.max(...ratios) };
    },
    baselines: async () =>
      Object.fromEntries(
        Object.keys(targets)
          .filter((name) => name in last)
          .map((name) => [`persistence ${name}`, last[name]]),
      ),
  };
}

export const flowForecastExperiments: Experiment[] = [
  againstPersistence(
    'GRU, likelihood',
    { cell: 'gru', steps: 600 },
    {
      crps15: { published: 1.88 },
      crps60: atMost(4.75, 3.46),
      coverage80at15: between(0.72, 0.9),
      coverage80at60: between(0.72, 0.9),
    },
  ),
  againstPersistence(
    'GRU, point loss',
    { cell: 'gru', loss: 'point', steps: 600 },
    { worstMaeRatio: atMost(1), mae15: { published: 2.24 }, mae60: { published: 3.96 }, coverage80at60: {} },
  ),
  { ...losLoopAsUser(flowForecast), baselines: linearForecastFigures },
  losLoopFromStart(flowForecast),
];
