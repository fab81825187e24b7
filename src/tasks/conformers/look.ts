// One molecule's way from noise to a shape, and back.
import { InputError } from '../../data/errors';
import { hasShape, withoutShape, type Molecule } from '../../data/molecules/molecule';
import { rightHanded } from '../../data/molecules/stereo';
import { matchingsOf, superpose } from '../../data/molecules/superpose';
import { trainedElements, withUnseenElements, type MoleculeSplit } from '../molecules/split';
import { moleculesOnShow } from '.';
import { isDiverged } from './scores';
import type { ConformerData, ConformerModel, Film, Moment, MoleculeLook } from './types';

const MOMENTS = 41;
const FORWARD_MOMENTS = 20;

/** Every moment is moved as the last one is, so that the film does not shake. */
function filmOf(molecule: Molecule, moments: Moment[]): Film {
  const { positions: end } = moments[moments.length - 1];
  const film = { molecule, moments, isDiverged: isDiverged(molecule, end) };
  if (!end.every(Number.isFinite))
    return { ...film, moments: moments.filter(({ positions }) => positions.every(Number.isFinite)) };
  if (!hasShape(molecule)) {
    const sign = rightHanded(molecule, end) === end ? 1 : -1;
    return {
      ...film,
      moments: moments.map((moment) => ({ ...moment, positions: moment.positions.map((x) => sign * x) })),
    };
  }
  const options = { mayReflect: true };
  const { move, matching } = superpose(end, molecule.positions, matchingsOf(molecule, molecule), options);
  return {
    ...film,
    moments: moments.map((moment) => ({
      ...moment,
      positions: move(moment.positions),
      rmsd: superpose(moment.positions, molecule.positions, [matching], options).rmsd,
    })),
  };
}

/** One of the molecules on show by its place, or one that is typed as SMILES. */
export async function moleculeFor(
  subject: number | string,
  data: ConformerData,
  split: MoleculeSplit,
): Promise<Molecule> {
  const molecule =
    typeof subject === 'number'
      ? moleculesOnShow(data, split)[subject]
      : (await import('../../data/molecules/read')).typedMolecule(subject);
  const { symbols } = withUnseenElements(trainedElements(data, split), [molecule]);
  if (symbols)
    throw new InputError(`No training molecule has the element ${symbols}, so the model cannot place it.`);
  return molecule;
}

export function evenSteps(levels: number, count: number): number[] {
  return [...new Set(Array.from({ length: count }, (_, i) => Math.ceil(((i + 1) * levels) / count)))];
}

/** The forward process starts from the molecule's own shape, or else from the sampled one. */
export async function lookAt(molecule: Molecule, model: ConformerModel, round = 0): Promise<MoleculeLook> {
  const [moments] = await model.sample([withoutShape(molecule)], { moments: MOMENTS, round });
  const film = filmOf(molecule, moments);
  const positions = molecule.positions ?? (film.isDiverged ? undefined : film.moments.at(-1)?.positions);
  const forward =
    positions &&
    (await model.noise?.(
      evenSteps(model.levels, FORWARD_MOMENTS).map((t) => ({
        molecule: { ...molecule, positions },
        t,
        draw: round,
      })),
    ));
  return { film, forward };
}
