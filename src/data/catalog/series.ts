// Recorded series.
import { fetched, pinned, type CatalogData, type CatalogEntry, type RemoteFile } from './entry';

const FFVD = 'xuhuifan/FFVD/b5dda998a3b424d3594afbdea49f1dfac7d43576/data';
const STATSMODELS = 'statsmodels/statsmodels/6a9ce0a291fe7b42797c8f29a0da501017831a56/statsmodels/datasets';

function entry(
  about: Pick<CatalogEntry, 'id' | 'title' | 'credit' | 'licence'>,
  file: RemoteFile,
  usual: Omit<CatalogData, 'files'>,
): CatalogEntry {
  return {
    ...about,
    task: 'dynamics',
    downloads: [file],
    load: async (fetchFile) => ({ ...usual, files: { series: await fetched(fetchFile, file) } }),
  };
}

/** One input and one output. The papers learn from the first half. */
function plant(
  id: string,
  title: string,
  origin: string,
  file: RemoteFile,
  control: string,
  target: string,
): CatalogEntry {
  const credit = `${origin}; the copy of Fan et al., “Free-form variational inference for Gaussian process state-space models”, 2023`;
  return entry({ id, title, credit, licence: 'none stated' }, file, {
    controls: [control],
    target: [target],
    split: { share: 0.5 },
  });
}

function statistic(
  id: string,
  title: string,
  origin: string,
  file: RemoteFile,
  target: string[],
): CatalogEntry {
  return entry({ id, title, credit: `${origin}, through statsmodels`, licence: 'public domain' }, file, {
    target,
    split: { share: 0.2 },
  });
}

export const seriesSets: CatalogEntry[] = [
  statistic(
    'nile',
    'Yearly flow of the Nile, 1871 to 1970',
    'Cobb, Biometrika 65, 1978',
    pinned(
      STATSMODELS,
      'nile/nile.csv',
      942,
      '88e97bea7249e5832a85e41aec6ce4b8f7b1b14aae930c8363da7f193286b598',
    ),
    ['volume'],
  ),
  statistic(
    'us-macro',
    'US output, consumption and investment by quarter',
    'FRED and the US Bureau of Labor Statistics',
    pinned(
      STATSMODELS,
      'macrodata/macrodata.csv',
      17_829,
      'd93c0d3a7a77ef83c3af14e46032bb1d02ae3a512b22ab94159a8ca226fcf708',
    ),
    ['realgdp', 'realcons', 'realinv'],
  ),
  statistic(
    'weekly-co2',
    'Weekly CO₂ at Mauna Loa, 1958 to 2001',
    'Keeling and Whorf, 2004',
    pinned(
      STATSMODELS,
      'co2/co2.csv',
      33_974,
      '16695fa2786e53414e5a6b54767a3fdf5de99cfbc68617f69d1362d92776a92f',
    ),
    ['co2'],
  ),
  plant(
    'actuator',
    'A hydraulic actuator',
    'A laboratory recording',
    pinned(FFVD, 'actuator.mat', 24_642, '35d1f95176afd856eb4fe0e2f87e3dff39657db8e6fcf7c531078c8f4eb571e4'),
    'u',
    'p',
  ),
  plant(
    'ballbeam',
    'A ball on a beam',
    'DaISy 96-004, KU Leuven',
    pinned(FFVD, 'ballbeam.dat', 35_000, 'e9c48a4f7474953969d4950b4ef72558084b1995f776792ac0cbc80550e6ff42'),
    '1',
    '2',
  ),
  plant(
    'drive',
    'An electric drive',
    'A laboratory recording',
    pinned(FFVD, 'drive.mat', 21_464, '47d0825678d854d8a1bbcfb0ad1188026b853f69beb2067ea00cfd88d13dc4ca'),
    'u1',
    'z1',
  ),
  plant(
    'dryer',
    'A laboratory hair dryer',
    'DaISy 96-006, KU Leuven',
    pinned(FFVD, 'dryer.dat', 35_000, 'adcb2f5a1d9e174d08dd49f7f037626745b5e69cbda0bc1e8dca2a7c687d4538'),
    '1',
    '2',
  ),
  plant(
    'flutter',
    'Flutter of a wing',
    'A laboratory recording',
    pinned(FFVD, 'flutter.dat', 35_840, 'e944d4bc32ac403bc20f64e45afff525456dd19166962ebcc47a2cc9f9b39d81'),
    '1',
    '2',
  ),
  plant(
    'gas-furnace',
    'A gas furnace',
    'openmv.net',
    pinned(
      FFVD,
      'gas_furnace.csv',
      3_568,
      'ce46e11490a11ac254a959d42d5858f66b3c8013a1b667e553b3d890c67e4d43',
    ),
    'InputGasRate',
    'CO2',
  ),
];
