import { InputError, MissingInput } from '../../data/errors';
import { withShape } from '../../data/molecules/force-field/embed';
import { bareGraph } from '../../data/molecules/molecule';
import { readMolecules } from '../../data/molecules/read';
import { assertSomeShape, FORCE_FIELD_SHAPES, withSoundShapes } from '../molecules/shapes';
import type { TaskInputs } from '../task';
import type { ConformerData } from './types';

export async function read(inputs: TaskInputs): Promise<ConformerData> {
  const { files, target, controls } = inputs;
  const [{ name }] = Object.values(files);
  if (target.length + controls.length > 0)
    throw new InputError(
      `${name}: conformers takes no target or controls; to predict a column, use subgdiff-property`,
    );
  if (!Object.hasOwn(files, 'molecules'))
    throw new MissingInput(`${name}: a file for the input "molecules", to train on, is needed too`);
  const known = withSoundShapes(await readMolecules(inputs, 'molecules'), 'not trained on');
  const asked = Object.hasOwn(files, 'queries') ? await readMolecules(inputs, 'queries') : undefined;
  const { name: file, molfiles } = known.table.sheet;
  if (molfiles) assertSomeShape(known);
  const data: ConformerData = {
    file,
    molecules: [],
    rows: [],
    queries: (asked?.table.sheet.molfiles ? asked.molecules.map(bareGraph) : asked?.molecules) ?? [],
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
