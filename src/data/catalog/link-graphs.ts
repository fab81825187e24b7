// Graphs whose missing links are sought.
import { fetched, LINK_HOLDOUT, pinned, type CatalogData, type CatalogEntry } from './entry';
import type * as makers from './prepare-links';

const SEAL = 'muhanzhang/SEAL/ca1f019a15fb0c21796042165b4e6bee73981dd3/MATLAB/data';
const split = { share: LINK_HOLDOUT };

function benchmark(name: string, title: string, source: string, bytes: number, sha256: string): CatalogEntry {
  const file = pinned(SEAL, `${name}.mat`, bytes, sha256);
  return {
    id: name.toLowerCase(),
    task: 'link-prediction',
    title,
    credit: `${source}; packaged by Zhang and Chen, “Link prediction based on graph neural networks”, 2018`,
    licence: 'MIT for the package; none stated for the network',
    downloads: [file],
    load: async (fetchFile) => ({ files: { edges: await fetched(fetchFile, file) }, split }),
  };
}

function bundled(
  entry: Omit<CatalogEntry, 'task' | 'load'>,
  make: (all: typeof makers) => CatalogData['files'] | Promise<CatalogData['files']>,
): CatalogEntry {
  const load = async (): Promise<CatalogData> => ({
    files: await make(await import('./prepare-links')),
    split,
  });
  return { ...entry, task: 'link-prediction', load };
}

const MANIFOLD = {
  credit: 'After Hasanzadeh et al., “Semi-implicit graph variational auto-encoders”, 2019',
  licence: 'simulated',
};

export const linkGraphSets: CatalogEntry[] = [
  bundled(
    {
      id: 'us-flights',
      title: 'Airline routes in the contiguous United States, 2008',
      credit:
        'US Bureau of Transportation Statistics and Federal Aviation Administration, through vega-datasets',
      licence: 'public domain',
    },
    (all) => all.flights(),
  ),
  bundled(
    { ...MANIFOLD, id: 'swiss-roll', title: '200 points on a Swiss roll, joined to their nearest' },
    (all) => all.swissRoll(),
  ),
  bundled({ ...MANIFOLD, id: 'torus', title: 'A torus of 16 by 16 points, with their coordinates' }, (all) =>
    all.torus(),
  ),
  benchmark(
    'USAir',
    'US airline connections (USAir)',
    'Batagelj and Mrvar, 2006',
    5_213,
    '6b48a37e2bb398234e5383787c30dca087de704366a2b7b05d64cc2f53210e0b',
  ),
  benchmark(
    'NS',
    'Co-authors in network science (NS)',
    'Newman, 2006',
    9_379,
    'c69258a674e13115e34ec11343c92f352bcec635baf3fe40f0adf6e8a5037019',
  ),
  benchmark(
    'Yeast',
    'Protein interactions in yeast',
    'Von Mering et al., 2002',
    34_354,
    '2d199acffa6cecd9dfd0d13f0c4eaecd34158e83f1a717e5da7e38089692e112',
  ),
  benchmark(
    'Power',
    'The power grid of the western United States',
    'Watts and Strogatz, 1998',
    31_194,
    '87d7b9d5449b6a18fad4fdd662efd33be84c805ea66692f9e2e0791569c5a478',
  ),
  benchmark(
    'Celegans',
    'Neurons of the worm C. elegans',
    'Usually credited to Watts and Strogatz, 1998',
    6_263,
    '450bb6f3ca833a65f53ee59103945ef87da70de2c6d262b1a760b9eefce287d6',
  ),
];
