import fc from 'fast-check';
import { gzipSync, strToU8 } from 'fflate';
import { expect, test } from 'vitest';
import { moleculesIn, PAIRS, RDKIT, shaped } from '../../../test/molecules';
import { writeSdf } from '../formats/write-sdf';
import { typedMolecule } from './read';

const formulaOf = ({ atoms }) => {
  const symbols = atoms.map(({ symbol }) => symbol);
  return [...new Set(symbols)]
    .toSorted((a, b) => a.localeCompare(b))
    .map((one) => `${String(one)}${symbols.filter((other) => other === one).length}`)
    .join('');
};
const RECORDS = PAIRS.split('$$$$\n').slice(0, -1);
const sdfOf = (records) => records.map((record) => `${record}$$$$\n`).join('');
/** The title, the atoms with their places, and the bonds, straight from the text. */
const written = (record) => {
  const lines = record.split('\n');
  const [atoms, bonds] = [0, 3].map((at) => Number(lines[3].slice(at, at + 3)));
  return [
    lines[0],
    ...lines
      .slice(4, 4 + atoms + bonds)
      .map((line, i) => line.slice(0, i < atoms ? 34 : 9).replaceAll('-0.0000', ' 0.0000')),
  ];
};

test('an SDF file is written back with its titles, atoms and bonds in their order, hydrogens first or not', async () => {
  const { molecules, warnings } = await moleculesIn(PAIRS);
  const back = writeSdf(molecules.map((molecule) => ({ molecule })));
  expect(back.split('$$$$\n').slice(0, -1).map(written)).toEqual(RECORDS.map(written));
  expect(warnings).toEqual([]);
});

test.each([
  ['Windows line endings and a mark', `\ufeff${PAIRS.replaceAll('\n', '\r\n')}`],
  ['UTF-16', new Uint8Array(Buffer.from(`\ufeff${PAIRS}`, 'utf16le'))],
  ['gzip', gzipSync(strToU8(PAIRS))],
  ['no last separator', PAIRS.slice(0, -'$$$$\n'.length)],
  ['empty lines between the records', `\n${PAIRS.replaceAll('$$$$\n', '$$$$$$$$\n\n')}`],
  ['no version', PAIRS.replaceAll(' V2000', '')],
])('an SDF file with %s gives the same molecules', async (_, content) => {
  expect((await moleculesIn(content)).molecules).toEqual((await moleculesIn(PAIRS)).molecules);
});

test('a V3000 MOL file gives the molecule of its V2000 form', async () => {
  const [[ours], { molecules }] = [(await moleculesIn(RDKIT.v3000)).molecules, await moleculesIn(PAIRS)];
  expect(ours.atoms).toEqual(molecules[7].atoms);
  expect(ours.bonds).toHaveLength(molecules[7].bonds.length);
  ours.positions.forEach((value, i) => expect(value).toBeCloseTo(molecules[7].positions[i], 3));
});

test.each(['drawing', 'aromaticDrawing'])(
  'a flat %s gets its hydrogens and its stereochemistry, and no shape',
  async (name) => {
    const [molecule] = (await moleculesIn(RDKIT[name])).molecules;
    expect(formulaOf(molecule)).toBe('C9H12N2');
    expect(molecule.positions).toBeUndefined();
    expect(molecule.bonds.filter(({ isAromatic }) => isAromatic)).toHaveLength(6);
    expect(molecule.bonds.filter(({ sides }) => sides?.areTogether)).toHaveLength(1);
    expect(molecule.centres).toEqual(typedMolecule('C/C=C\\[C@H](N)c1ccncc1').centres);
  },
);

test('a molecule that is flat by nature keeps its shape', async () => {
  const benzene = { ...typedMolecule('c1ccccc1'), positions: new Float64Array(36) };
  for (let atom = 0; atom < 12; atom++)
    benzene.positions.set(
      [Math.cos, Math.sin].map((f) => (atom < 6 ? 1.4 : 2.48) * f((atom * Math.PI) / 3)),
      3 * atom,
    );
  expect((await moleculesIn(writeSdf([{ molecule: benzene }]))).molecules[0].positions[0]).toBe(1.4);
});

test.each([
  [
    'a list with names',
    '# two\nCCO ethyl alcohol\nOCCO 1,2-ethanediol\n',
    ['ethyl alcohol', '1,2-ethanediol'],
  ],
  [
    'a list whose names have commas',
    'CCO ethanol, dry\nOCCO  glycol,  pure\n',
    ['ethanol, dry', 'glycol,  pure'],
  ],
  ['a bare list', 'CCO\r\n\r\nOCCO', ['CCO', 'OCCO']],
  ['a list with a heading', 'SMILES Name\nCCO a\nOCCO b\n', ['a', 'b']],
  ['a list with tabs', 'CCO\ta\nOCCO\tb\n', ['a', 'b']],
  ['a table', 'ID;y;Canonical_SMILES\n007;1,5;CCO \n008;2;OCCO\n', ['007', '008']],
  ['a table with an unnamed column', 'structure,y\nCCO,1\nOCCO,2\n', ['CCO', 'OCCO']],
  ['a table with a column called No', 'No,structure\n1,CCO\n2,OCCO\n', ['CCO', 'OCCO']],
  ['a table without a header', 'CCO,1.5\nOCCO,2.5\n', ['CCO', 'OCCO']],
  ['JSON', '[{"smiles":"CCO"},{"smiles":"OCCO"}]', ['CCO', 'OCCO']],
])('SMILES are read from %s', async (_, content, names) => {
  const { molecules, warnings } = await moleculesIn(content);
  expect(molecules.map(formulaOf)).toEqual(['C2H6O1', 'C2H6O2']);
  expect(molecules.map(({ name }) => name)).toEqual(names);
  expect(warnings).toEqual([]);
});

test.each([
  ['C1CC', 'is not valid SMILES (dangling ring closure'],
  ['CC(C', 'its brackets do not pair up'],
  ['C==C', 'is not valid SMILES'],
  ['ethanol', 'is not valid SMILES'],
  ['C(C)(C)(C)(C)C', 'atom 1, C, has more bonds than it can have'],
  ['*C', 'it is a search pattern'],
  ['', 'the SMILES is empty'],
  ['C'.repeat(100), 'it has 302 atoms with its hydrogens, and the limit is 300'],
])('the SMILES %s is reported with its line, and skipped', async (smiles, cause) => {
  const { molecules, rows, warnings } = await moleculesIn(`smiles,y\nCCO,1\n${smiles},2\nN,3\n`);
  expect([molecules.map(formulaOf), rows]).toEqual([
    ['C2H6O1', 'H3N1'],
    [0, 2],
  ]);
  expect(warnings).toEqual([expect.stringMatching(/^m.txt, line 3: .*; it is skipped.$/)]);
  expect(warnings[0]).toContain(cause);
});

test.each([
  ['cut short', (record) => record.slice(0, 400).concat('\n')],
  ['damaged', (record) => record.replace(/\n {2}1 {2}2 {2}1/, '\n  1 99  1')],
  ['damaged', (record) => record.replace(/ +-?\d\.\d{4}/, '      oops')],
  ['not an element', (record) => record.replace(' C  ', ' Xx ')],
])('a record that is %s is reported with its number, and skipped', async (cause, spoil) => {
  const { molecules, warnings } = await moleculesIn(sdfOf(RECORDS.with(2, spoil(RECORDS[2]))));
  expect(molecules).toHaveLength(7);
  expect(warnings).toEqual([expect.stringMatching(new RegExp(`^m.txt, record 3: .*${cause}`))]);
});

test('of a salt the largest fragment is kept, and a radical is doubted', async () => {
  const { molecules, warnings } = await moleculesIn('[Na+].CC(=O)[O-]\nCCO\nC[CH2]\nCN.Cl\n');
  expect(molecules.map(formulaOf)).toEqual(['C2H3O2', 'C2H6O1', 'C2H5', 'C1H5N1']);
  expect(warnings).toEqual([
    expect.stringContaining('lines 1, 4: a salt'),
    expect.stringContaining('line 3: a radical'),
  ]);
  expect(() => typedMolecule('CN.Cl')).toThrow('is a salt or a mixture');
});

test('a file without a molecule is refused with the cause', async () => {
  await expect(moleculesIn('a,b\n1,2\n')).rejects.toThrow(
    'm.txt: it is not SDF or MOL, and no column holds SMILES',
  );
  await expect(moleculesIn('smiles,y\nC1,2\nC(,3\n')).rejects.toThrow(/^m.txt, line 2: .*no other molecule/);
});

test('charges and isotopes are written, and a name stays one line of text', async () => {
  const molecule = { ...(await shaped('[13CH3][N+](=O)[O-]')), name: '$$$$\nM  END' };
  const { molecules } = await moleculesIn(writeSdf([{ molecule }]));
  expect(molecules.map(({ name, atoms }) => [name, atoms])).toEqual([['$$$$ M  END', molecule.atoms]]);
});

test('any damage to a file gives molecules or a plain refusal', () =>
  fc.assert(
    fc.asyncProperty(fc.nat(1500), fc.nat(40), fc.string({ maxLength: 5 }), async (at, length, text) => {
      const spoilt = RECORDS[0].slice(0, at) + text + RECORDS[0].slice(at + length);
      const outcome = await moleculesIn(spoilt).then(
        () => 'read',
        (error) => error.name,
      );
      expect(['read', 'InputError']).toContain(outcome);
    }),
    { numRuns: 100 },
  ));
