import { InputError } from '../../data/errors';
import { propertyColumns, readProperty, readSavedProperty } from '../../data/molecules/property';
import { openMolecules, readMolecules } from '../../data/molecules/read';
import { checkTarget } from '../check-target';
import { withSoundShapes } from '../molecules/shapes';
import type { TaskInputs } from '../task';
import { FEWEST_KNOWN } from '.';
import type { MoleculeProperty, PropertyData } from './types';

const RESHAPED = 'a force field makes the shape where one is needed';

export async function claims(inputs: TaskInputs): Promise<boolean> {
  return propertyColumns(await openMolecules(inputs, 'molecules')).length > 0;
}

export async function read(inputs: TaskInputs, layout?: MoleculeProperty['layout']): Promise<PropertyData> {
  const { files, target, controls } = inputs;
  if (controls.length > 0)
    throw new InputError(
      `${Object.values(files)[0].name}: molecule-property takes no controls; it reads the structures alone`,
    );
  const labelled = withSoundShapes(await readMolecules(inputs, 'molecules', target), RESHAPED);
  const { table, molecules, rows } = labelled;
  const file = table.sheet.name;
  const property = layout
    ? readSavedProperty(labelled, target[0], layout.classes)
    : readProperty(labelled, target);
  const warnings = layout ? [] : checkTarget(file, property, FEWEST_KNOWN);
  const pretraining = Object.hasOwn(files, 'pretraining')
    ? withSoundShapes(await readMolecules(inputs, 'pretraining'), RESHAPED).molecules
    : [];
  return {
    file,
    molecules: molecules.map((molecule, i) => ({ ...molecule, name: molecule.name || String(rows[i] + 1) })),
    property,
    pretraining,
    elements: layout?.elements,
    warnings,
  };
}
