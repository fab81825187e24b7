// Small molecules. The readers are loaded with the data.
import { fetched, pinned, type CatalogData, type CatalogEntry, type RemoteFile } from './entry';

const DEEPCHEM = 'deepchem/deepchem/fbe3b911a94a6eb8c84c1a9e7ac67a472c49ea80';
const FREESOLV = 'MobleyLab/FreeSolv/ff0961a3177863c8002e8487ff9718c513974138';

const FILES = {
  qm7: pinned(
    'deepchem/deepchem/50669b429a6db558d785893bb52bf20bc30c313c',
    'examples/gdb7/gdb7.tar.gz',
    1_560_490,
    '9cfef71f90cd77d4ae7584724f33725a46ed8464841c209acefe8c5f42843734',
  ),
  gdb1k: pinned(
    DEEPCHEM,
    'datasets/gdb1k.sdf',
    1_384_016,
    'd10b7ebd226f2b4ef9bf47b57c6e03323dd9e023541b8262ad35b225da971a68',
  ),
  freesolvShapes: pinned(
    FREESOLV,
    'sdffiles.tar.gz',
    233_053,
    'b8ae36f71a698a6feaf07cc03ed2e218d53d100b6bdb26cfca84af6e1f173f2f',
  ),
  freesolvValues: pinned(
    FREESOLV,
    'database.txt',
    144_897,
    '2d13f095713bc39b85f85dd7b4e5483fbb12fc694bf253bb1d92a4c4d484f260',
  ),
  esol: pinned(
    DEEPCHEM,
    'datasets/delaney-processed.csv',
    96_699,
    '8c06a76f0c6487d29ab0f903e6a7a7139f189ab3c1178f159c8be8964602f189',
  ),
  bbbp: pinned(
    'OpenDrugAI/AttentiveFP/dda6708342ffe255ded73c459ad64214a4615542',
    'data/BBBP.csv',
    113_735,
    '34c10e0f0b15dbc178c3ce4ad9774decc6a202776a31763f5a899309c97497ee',
  ),
};

const tenth = { share: 0.1 };
const prepare = (): Promise<typeof import('./prepare-molecules')> => import('./prepare-molecules');

function table(file: RemoteFile, target: string): Pick<CatalogEntry, 'task' | 'downloads' | 'load'> {
  return {
    task: 'molecule-property',
    downloads: [file],
    load: async (fetchFile): Promise<CatalogData> => ({
      files: { molecules: await fetched(fetchFile, file) },
      split: tenth,
      target: [target],
    }),
  };
}

const loadQm7: CatalogEntry['load'] = async (fetchFile) => (await prepare()).qm7(await fetchFile(FILES.qm7));

const loadFreeSolv: CatalogEntry['load'] = async (fetchFile) => {
  const [shapes, values] = [await fetchFile(FILES.freesolvShapes), await fetchFile(FILES.freesolvValues)];
  return { files: { molecules: (await prepare()).freeSolv(shapes, values) }, split: tenth };
};

export const moleculeSets: CatalogEntry[] = [
  {
    id: 'small-molecules',
    task: 'conformers',
    title: 'Small molecules with force-field shapes',
    credit: 'Joined from common groups. The shapes come from a force field, and are not measured',
    licence: 'simulated',
    load: async () => (await import('./simulate-molecules')).smallMolecules(),
  },
  {
    id: 'estimated-solubility',
    task: 'molecule-property',
    title: 'Small molecules with an estimated solubility',
    credit: 'Joined from common groups. The solubility is OpenChemLib’s estimate, and is not measured',
    licence: 'simulated',
    load: async () => (await import('./simulate-molecules')).withSolubility(),
  },
  {
    id: 'qm7',
    task: 'conformers',
    title: 'QM7: 6,257 molecules of up to seven heavy atoms',
    credit: 'Rupp et al., 2012, from GDB-13 (Blum and Reymond, 2009), through DeepChem',
    licence: 'none stated',
    downloads: [FILES.qm7],
    load: loadQm7,
    alsoFor: { 'molecule-property': async (fetchFile) => ({ ...(await loadQm7(fetchFile)), split: tenth }) },
  },
  {
    id: 'gdb1k',
    task: 'conformers',
    title: '909 molecules of up to seven heavy atoms',
    credit: 'DeepChem’s gdb1k',
    licence: 'MIT',
    downloads: [FILES.gdb1k],
    load: async (fetchFile) => ({
      files: { molecules: (await prepare()).gdb1k(await fetchFile(FILES.gdb1k)) },
      split: tenth,
    }),
  },
  {
    id: 'freesolv',
    task: 'molecule-property',
    title: 'FreeSolv: the hydration free energy of 642 molecules',
    credit: 'Mobley and Guthrie, 2014; version 0.52',
    licence: 'none stated',
    downloads: [FILES.freesolvShapes, FILES.freesolvValues],
    load: loadFreeSolv,
    alsoFor: { conformers: loadFreeSolv },
  },
  {
    id: 'esol',
    title: 'ESOL: the solubility in water of 1,128 molecules',
    credit: 'Delaney, 2004, through DeepChem',
    licence: 'MIT',
    ...table(FILES.esol, 'measured log solubility in mols per litre'),
  },
  {
    id: 'bbbp',
    title: 'BBBP: whether 2,050 molecules pass the blood-brain barrier',
    credit: 'Martins et al., 2012, through AttentiveFP',
    licence: 'CC0 1.0',
    ...table(FILES.bbbp, 'BBBP'),
  },
];
