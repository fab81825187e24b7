import { MissingInput } from '../../data/errors';
import { withShape } from '../../data/molecules/force-field/embed';
import { bareGraph, type Molecule } from '../../data/molecules/molecule';
import { readMolecules } from '../../data/molecules/read';
import { assertNoTarget } from '../check-target';
import { assertSomeShape, FORCE_FIELD_SHAPES, withSoundShapes } from '../molecules/shapes';
import type { TaskInputs } from '../task';
import type { ConformerData, Conformers } from './types';

async function readQueries(inputs: TaskInputs): Promise<Molecule[]> {
  if (!Object.hasOwn(inputs.files, 'queries')) return [];
  const { table, molecules } = await readMolecules(inputs, 'queries');
  return table.sheet.molfiles ? molecules.map(bareGraph) : molecules;
}

export async function read(inputs: TaskInputs, layout?: Conformers['layout']): Promise<ConformerData> {
  const { files } = inputs;
  const [{ name }] = Object.values(files);
  assertNoTarget('conformers', inputs, 'to predict a column, use subgdiff-property');
  const elements = layout?.elements;
  if (!Object.hasOwn(files, 'molecules')) {
    if (!layout)
      throw new MissingInput(`${name}: a file for the input "molecules", to train on, is needed too`);
    const queries = await readQueries(inputs);
    return { file: name, molecules: [], rows: [], queries, isFromForceField: false, elements, warnings: [] };
  }
  const known = withSoundShapes(await readMolecules(inputs, 'molecules'), 'not trained on');
  const queries = await readQueries(inputs);
  const { name: file, molfiles } = known.table.sheet;
  if (molfiles) assertSomeShape(known);
  const data: ConformerData = {
    file,
    molecules: [],
    rows: [],
    queries,
    elements,
    isFromForceField: !molfiles,
    warnings: molfiles ? [] : [`${file} has no coordinates, so the training shapes ${FORCE_FIELD_SHAPES}.`],
  };
  for (const [place, molecule] of known.molecules.entries()) {
    if (molfiles && !molecule.positions) continue;
    data.molecules.push(await withShape(molecule));
    data.rows.push(known.rows[place]);
  }
  return data;
}
