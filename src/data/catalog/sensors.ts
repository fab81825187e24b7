// Networks of sensors.
import { textFile } from '../source-file';
import { fetched, pinned, type CatalogData, type CatalogEntry } from './entry';
import { GPVAR_STEPS } from './sensor-simulations';

const T_GCN = 'lehaifeng/T-GCN/219a2346f5bf68d54d91a948e7a41a08f9edc46b';
const LOS_LOOP = {
  series: pinned(
    T_GCN,
    'data/los_speed.csv',
    3_402_125,
    '7b732d86ae32b2930595becba28aff39dacbfb2197e250fc0332e1744ce2cbf4',
  ),
  edges: pinned(
    T_GCN,
    'data/los_adj.csv',
    111_686,
    '7a6eb41e10677992b5af50f5ab187c6c05c5c3a92cb973950cfddbf857361e76',
  ),
  sites: pinned(
    T_GCN,
    'STGC-GNN/data/METR-LA/graph_sensor_locations.csv',
    6_341,
    'eb8ea96e07358b45d0e4ba3b89c2673fa20c54af50150249e627389e749ade6f',
  ),
};
const split = { share: 0.2 };

const loadLosLoop: CatalogEntry['load'] = async (fetchFile) => {
  const files: CatalogData['files'] = {};
  for (const [role, file] of Object.entries(LOS_LOOP)) files[role] = await fetched(fetchFile, file);
  return { files, split };
};

/** The rows from `first` to `last`, of which the last `asked` are emptied to ask for a forecast. */
async function airportDelays(first: string, last: string, asked = 0): Promise<CatalogData> {
  const { series, sites } = await import('virtual:airport-delays');
  const [header, ...all] = series.split('\n');
  const rows = all
    .filter((row) => row >= first && row.slice(0, last.length) <= last)
    .map((row, i, { length }) => (i < length - asked ? row : row.replaceAll(/,[^,]*/g, ',')));
  return {
    files: {
      series: textFile('delays.csv', [header, ...rows].join('\n')),
      sites: textFile('airports.csv', sites),
    },
    split,
  };
}

const FLIGHTS = {
  credit:
    'Mean delay in minutes over three hours of local time. US Bureau of Transportation Statistics, through vega-datasets',
  licence: 'public domain',
};

export const sensorSets: CatalogEntry[] = [
  {
    ...FLIGHTS,
    id: 'airport-delays',
    task: 'space-time',
    title: 'Delays at 40 US airports, February 2001',
    load: () => airportDelays('2001-02-08', '2001-02-28'),
  },
  {
    ...FLIGHTS,
    id: 'airport-delays-long',
    task: 'network-forecast',
    title: 'Delays at 40 US airports, January to June 2001',
    load: () => airportDelays('2001-01-01', '2001-06-30', 4),
  },
  ...Object.entries(GPVAR_STEPS).map(([id, steps]): CatalogEntry => ({
    id,
    task: 'network-forecast',
    title: `${steps.toLocaleString('en-US')} steps of a polynomial filter on a graph of 30 nodes (GPVAR)`,
    credit: 'After Zambon and Alippi, “AZ-whiteness test”, 2022',
    licence: 'simulated',
    load: async () => ({ files: (await import('./simulate-gpvar')).gpvar(steps), split }),
  })),
  {
    id: 'los-loop',
    task: 'network-forecast',
    title: 'A week of speeds at 207 highway sensors in Los Angeles',
    credit: 'The sensors of METR-LA (Li et al., 2018), prepared by Zhao et al., “T-GCN”, 2020',
    licence: 'none stated',
    downloads: Object.values(LOS_LOOP),
    load: loadLosLoop,
    alsoFor: { 'space-time': loadLosLoop },
  },
];
