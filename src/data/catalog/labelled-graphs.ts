// Graphs whose nodes have classes.
import { allFetched, fetched, pinned, type CatalogData, type CatalogEntry, type FetchFile } from './entry';
import type * as simulators from './simulate-labelled';

const PLANETOID = 'kimiyoung/planetoid/af6abf468a772cc055bec88c52e4d6f51b7c37e3/data';
const MINESWEEPER = pinned(
  'yandex-research/heterophilous-graphs/a431395582e929d88271309716bea4fe24ce6318/data',
  'minesweeper.npz',
  135_045,
  'e664c8dacf1e8ac466c2c09ed4b237bd2c5541f47a6eae9c6092cb87f16412b3',
);
const CORA_SUBJECTS = [
  'Theory',
  'Reinforcement_Learning',
  'Genetic_Algorithms',
  'Neural_Networks',
  'Probabilistic_Methods',
  'Case_Based',
  'Rule_Learning',
];

function planetoid(
  id: string,
  title: string,
  parts: [string, number, string][],
  subjects?: string[],
): CatalogEntry {
  const downloads = parts.map(([part, bytes, sha256]) =>
    pinned(PLANETOID, `ind.${id}.${part}`, bytes, sha256),
  );
  const load = async (fetchFile: FetchFile, sought: 'subjects' | 'links'): Promise<CatalogData> => {
    const files = await allFetched(fetchFile, downloads);
    return (await import('./prepare-labelled')).citations(id, files, subjects, sought);
  };
  return {
    id,
    task: 'node-classification',
    title,
    credit:
      'Sen et al., “Collective classification in network data”, 2008; split by Yang, Cohen and Salakhutdinov, 2016',
    licence: 'MIT',
    downloads,
    load: (fetchFile) => load(fetchFile, 'subjects'),
    alsoFor: { 'link-prediction': (fetchFile) => load(fetchFile, 'links') },
  };
}

function simulated(
  id: string,
  title: string,
  credit: string,
  make: (all: typeof simulators) => CatalogData,
): CatalogEntry {
  const load = async (): Promise<CatalogData> => make(await import('./simulate-labelled'));
  return { id, task: 'node-classification', title, credit, licence: 'simulated', load };
}

const LADDER =
  'After Jang, Park, Mo and Ahn, “Diffusion probabilistic models for structured node classification”, 2023';
const PLATONOV = 'Platonov et al., “A critical look at the evaluation of GNNs under heterophily”, 2023';

export const labelledGraphSets: CatalogEntry[] = [
  planetoid(
    'cora',
    'Subjects of papers on machine learning (Cora)',
    [
      ['allx', 257_305, '9419ba2f26f5c35243db64aba110e0f35a04851609e0dc5433450676ca6b8543'],
      ['ally', 47_959, '2b998f5cc7fedc86e7f97ca2498f47a1ffc1462c29e2d578b23bf3f62b6e7d71'],
      ['tx', 148_025, 'b9afbaa4a400df991f6f02ef677e1e44da55ffc04801fd02f9e673987829226a'],
      ['ty', 28_135, '41f5ac76596a1699cc33f53084a2419e92961c42bb75f36fc38e616d348532ad'],
      ['test.index', 5_000, '297ce89af2b51a6a194181c7dbe1796c6a1cf9cd9349a88383b1b1e227867875'],
      ['graph', 59_847, '58f13302f39dde8852dad6fe6d15b89b077b6d7f837626bce671ef80344b383d'],
    ],
    CORA_SUBJECTS,
  ),
  planetoid('citeseer', 'Subjects of papers on computing (Citeseer)', [
    ['allx', 595_021, '2ac30345d95c9ec933a817ee0bdd6a5f077f8c184a20e696910192d534414668'],
    ['ally', 55_623, 'f704b2d986dde6c2669934de1f3ae5696a6cf9455c0f6b2646a2d135ea0a1c95'],
    ['tx', 260_321, '539a8906a2da97628d212f2fdd668c109a8b3f0d36574b59e5d3fd5b5303da21'],
    ['ty', 24_135, '55e5bd1ba1e733a04598753ad1a8d57957f4b8f89e74519f41f4f4938767e4ce'],
    ['test.index', 5_000, '2af990671580b6b2df5d158d1038f8292e30c9cd821b5453f399659b25b723d4'],
    ['graph', 61_987, 'd79a4ef9d3e7169aee8946145f6b7306e35bc79bffad26346cfb94e10e9912a7'],
  ]),
  {
    id: 'minesweeper',
    task: 'node-classification',
    title: 'Mines on a board of 100 by 100',
    credit: PLATONOV,
    licence: 'MIT',
    downloads: [MINESWEEPER],
    load: async (fetchFile) =>
      (await import('./prepare-labelled')).minesweeper(await fetched(fetchFile, MINESWEEPER)),
  },
  simulated(
    'communities',
    'Four communities with noisy words and stray links',
    'A planted partition',
    (all) => all.communities(),
  ),
  simulated('small-minesweeper', 'Mines on a board of 30 by 30', `After ${PLATONOV}`, (all) =>
    all.minefield(30),
  ),
  simulated('ladder', 'A closed ladder of 1,000 rungs with scattered labels', LADDER, (all) =>
    all.ladder(1000, 'scattered'),
  ),
  simulated('short-ladder', 'A closed ladder of 60 rungs with scattered labels', LADDER, (all) =>
    all.ladder(60, 'scattered'),
  ),
  simulated('localized-ladder', 'A closed ladder of 100 rungs with labels on one stretch', LADDER, (all) =>
    all.ladder(100, 'localized'),
  ),
  {
    id: 'hinted-rings',
    task: 'node-classification',
    title: '96 small rings of one class each, with unreliable hints',
    credit: 'Simulated for inductive labelling',
    licence: 'simulated',
    load: async () => (await import('./simulate-groups')).hintedRings(),
  },
];
