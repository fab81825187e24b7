// A few hundred small molecules, each made by joining two common groups.
import { estimatedSolubility, moleculeFromSmiles } from '../molecules/chemistry';
import { graphKey } from '../molecules/parts';
import { csvFile, type CatalogData } from './entry';

/** Each is written so that its last atom takes the bond. */
const STEMS =
  'C CC CCC CC(C) CCCC CC(C)C CC(C)(C) C=C C=CC C#CC C1CC1 C1CCC1 C1CCCC1 C1CCCCC1 c1ccccc1 c1ccncc1 c1ccoc1 c1ccsc1 COC OCC NCC CC(=O)C C1COC1 FCC';
/** Here the first atom takes it. */
const ENDS = 'C CC O OC OCC N NC N(C)C C=O C(C)=O C(=O)O C(=O)OC C(N)=O C#N CO CN S SC F Cl';

const QUERIES = {
  'ethyl acetate': 'CCOC(C)=O',
  'butane-1,4-diol': 'OCCCCO',
  glycine: 'NCC(=O)O',
  morpholine: 'C1COCCN1',
};

function distinctSmiles(): string[] {
  const all = STEMS.split(' ').flatMap((stem) => ENDS.split(' ').map((end) => stem + end));
  const asked = Object.values(QUERIES).map((smiles) => graphKey(moleculeFromSmiles(smiles)));
  const byGraph = new Map(all.map((smiles) => [graphKey(moleculeFromSmiles(smiles)), smiles]));
  return [...byGraph].flatMap(([key, smiles]) => (asked.includes(key) ? [] : [smiles]));
}

export function smallMolecules(): CatalogData {
  return {
    files: {
      molecules: csvFile(
        'small-molecules.csv',
        ['smiles'],
        distinctSmiles().map((smiles) => [smiles]),
      ),
      queries: csvFile('queries.csv', ['name', 'smiles'], Object.entries(QUERIES)),
    },
    split: { share: 0.08 },
  };
}

export function withSolubility(): CatalogData {
  const rows = distinctSmiles().map((smiles) => [
    smiles,
    estimatedSolubility(moleculeFromSmiles(smiles)).toFixed(3),
  ]);
  return {
    files: { molecules: csvFile('estimated-solubility.csv', ['smiles', 'estimated log solubility'], rows) },
    split: { share: 0.2 },
  };
}
