// The graph data sets of Oskarsson, Sidén and Lindsten (2022).
import { fetched, pinned, type CatalogEntry, type RemoteFile } from './entry';

const MUSAE = 'benedekrozemberczki/MUSAE/5f901232957b6c9985d750aac48cda39a4b24285/input';
const DGMRF = 'joeloskarsson/graph-dgmrf/4c640b3eba025fdfdec8db977ca0f484748737d1/dataset';
const COURSE = 'lapets/course-data-science/de59926b097817c130050161bee9d276c850f0ef';

export const CHAMELEON = {
  edges: pinned(
    MUSAE,
    'edges/chameleon_edges.csv',
    332_440,
    'b90d671846530ea7c0f6f6d0e3be98eb512ecd8e9741811940fe4029d991b266',
  ),
  traffic: pinned(
    MUSAE,
    'target/chameleon_target.csv',
    21_263,
    '5816b4731cbd156738095550d1f6e37caf6f4dabe1d660c035156408ae6bae43',
  ),
};
const HOUSING = pinned(
  COURSE,
  'cal_housing.data',
  2_092_122,
  'd3d8a1a722ae78f91134862727d27a70b1415e7d512a89140406248687f4b902',
);

function synthetic(id: string, title: string, file: RemoteFile): CatalogEntry {
  return {
    id: `dgmrf-${id}`,
    task: 'node-regression',
    title,
    credit:
      'Oskarsson, Sidén and Lindsten, “Scalable deep Gaussian Markov random fields for general graphs”, 2022',
    licence: 'MIT',
    downloads: [file],
    load: async (fetchFile) =>
      (await import('./prepare-graphs')).syntheticField(await fetched(fetchFile, file)),
  };
}

export const graphSets: CatalogEntry[] = [
  {
    id: 'wikipedia-chameleon',
    task: 'node-regression',
    title: 'Traffic to Wikipedia pages on chameleons',
    credit: 'Rozemberczki, Allen and Sarkar, “Multi-scale attributed node embedding”, 2021',
    licence: 'GPL-3.0',
    downloads: Object.values(CHAMELEON),
    load: async (fetchFile) =>
      (await import('./prepare-graphs')).chameleon(
        await fetched(fetchFile, CHAMELEON.edges),
        await fetched(fetchFile, CHAMELEON.traffic),
      ),
  },
  {
    id: 'california-housing',
    task: 'node-regression',
    title: 'House values in California, 1990',
    credit: 'Pace and Barry, “Sparse spatial autoregressions”, 1997',
    licence: 'none stated',
    downloads: [HOUSING],
    load: async (fetchFile) => (await import('./prepare-graphs')).housing(await fetched(fetchFile, HOUSING)),
  },
  synthetic(
    'layers1',
    'A field drawn from a one-layer DGMRF',
    pinned(
      DGMRF,
      'toy_gmrf42_random/graph_y.pickle',
      339_956,
      'bcad6d135de8c551a2f6df6384768b06da67b45e878ed657842936b8793546d2',
    ),
  ),
  synthetic(
    'layers2',
    'A field drawn from a two-layer DGMRF',
    pinned(
      DGMRF,
      'toy_gmrf42_2_layers_random/graph_y.pickle',
      339_956,
      'ee22bc9eee1b0986ecd4aa2786c41787c1effa819e27bcf73317e23ac2680e25',
    ),
  ),
  synthetic(
    'layers3',
    'A field drawn from a three-layer DGMRF',
    pinned(
      DGMRF,
      'toy_gmrf42_3_layers_random/graph_y.pickle',
      339_956,
      'c371749fe59d553e991527c2559745c4a6be417ddd66ce51dbc08241aa7319d8',
    ),
  ),
  synthetic(
    'mix',
    'A field drawn from a mix of four precisions',
    pinned(
      DGMRF,
      'gmrf_prec_mix32_random/graph_y.pickle',
      565_741,
      'a9c20e389490dd4ff87d12cc9938bce5fdbb1bfa7d7d28ab8c62eb2058365a40',
    ),
  ),
];
