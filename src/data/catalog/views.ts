// Pairs of tables whose features may be related.
import { allFetched, pinned, type CatalogEntry } from './entry';

const BAYREL = 'ehsanhajiramezanali/BayReL/34bfc1ad98173eb9586e0811eae8b1c9073ac757/src/data/CF';
const CF_FILES: [string, number, string][] = [
  ['feat_mirCF.npy', 190_016, '5c13a36e987e89a813094ff9cba29b736b4d3d1ded4aede6eeec6680d64f04e7'],
  ['feat_metCF.npy', 635_840, 'dad6a5bbe488c93fbc48f6527886e52b7cc01f12773a4fa13a4ccef38f29c5ef'],
  ['adj_mirCF.npy', 152_480, 'e841534fc98785123fb9f87109db53d159cb4cd333a86cacc410be0a199c3bf6'],
  ['adj_metCF.npy', 1_707_680, 'd721f316f85678137578f5ebd416cef349e32b5d0607aaa79a4877d957155f84'],
  ['dict_mirCF.npy', 21_790, '530efe738013886828b2c16df047f7e3fe8c9ca6a2c9813cc996020799ce72a5'],
  ['dict_metCF.npy', 12_657, 'c4400e443257c32ee0ee6712c5489c0509a1514fc8b2783501b70aed1f2e8e1f'],
  ['valInteractions.txt', 27_225, 'acad882f74a153ce36ebd4bbe3fb22d98050c7fb624c1c176e80aef7512f3245'],
  ['source1.txt', 604, 'a91e019de4be2cfbf3641399d4455750c6909220301bb82598dfc49d8e496bad'],
  ['source2.txt', 4_983, '3a3036e4c17f486c97884676820a1d4fb5dcee4f76a2f726f9308952b8add750'],
];
const downloads = CF_FILES.map((file) => pinned(BAYREL, ...file));

export const viewSets: CatalogEntry[] = [
  {
    id: 'four-factors',
    task: 'relations',
    title: 'Two views of 80 samples, whose features follow four shared factors',
    credit: 'A factor model, with a noisy graph in each view',
    licence: 'simulated',
    load: async () => ({ files: (await import('./simulate-views')).factorViews(), split: { share: 0 } }),
  },
  {
    id: 'cystic-fibrosis',
    task: 'relations',
    title: 'Microbes and metabolites in cystic fibrosis',
    credit: 'Quinn et al., 2015, and Morton et al., 2019; prepared by Hajiramezanali et al., “BayReL”, 2020',
    licence: 'none stated',
    downloads,
    async load(fetchFile) {
      const files = await allFetched(fetchFile, downloads);
      return { files: (await import('./prepare-views')).cysticFibrosis(files), split: { share: 0 } };
    },
  },
];
