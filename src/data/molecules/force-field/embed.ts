// A shape for a molecule that has none: a rough layout of its graph, relaxed in the force field.
import { randomLcg, randomNormal } from 'd3-random';
import { minimise } from '../../lbfgs';
import { bondsAway, centred, distanceIn, neighbourLists, type Molecule, type Shaped } from '../molecule';
import { energyOf, volumeOf } from './energy';
import { termsOf, type Terms } from './terms';

const LAYOUT_SWEEPS = 15;
const MOST_STEPS = 400;
const MOST_STARTS = 4;
/** The largest force, in kcal/mol/Å, at which a shape counts as relaxed. */
const RESTING_FORCE = 0.3;
/** A bond stretched by more than this, in ångström, runs through a ring. */
const TANGLED = 0.15;

/** Stress majorisation from a random start, towards the distances of a zigzag chain. It leaves no ring threaded. */
function layout(molecule: Molecule, random: () => number): Float64Array {
  const neighbours = neighbourLists(molecule);
  const away = neighbours.map((_, atom) => bondsAway(neighbours, atom));
  const x = new Float64Array(3 * away.length).map(() => 2 * random());
  for (let sweep = 0; sweep < LAYOUT_SWEEPS && away.length > 1; sweep++)
    away.forEach((hops, a) => {
      const wanted = [0, 0, 0];
      let weights = 0;
      for (let b = 0; b < hops.length; b++) {
        if (a === b) continue;
        const length = 0.3 + 1.05 * hops[b];
        const [weight, stretch] = [1 / (length * length), length / (distanceIn(x, a, b) || 1)];
        weights += weight;
        for (let axis = 0; axis < 3; axis++)
          wanted[axis] += weight * (x[3 * b + axis] + stretch * (x[3 * a + axis] - x[3 * b + axis]));
      }
      for (let axis = 0; axis < 3; axis++) x[3 * a + axis] = wanted[axis] / weights;
    });
  return x;
}

/** Where `fixed` holds a number, that coordinate stays. */
async function relaxed(
  terms: Terms,
  start: Float64Array,
  fixed?: Float64Array,
): Promise<{ x: Float64Array; value: number }> {
  let force = Infinity;
  const objective = async (x: Float64Array): Promise<ReturnType<typeof energyOf>> => {
    const { value, gradient: all } = energyOf(terms, x);
    const gradient = fixed ? all.map((slope, i) => (Number.isNaN(fixed[i]) ? slope : 0)) : all;
    force = gradient.reduce((most, slope) => Math.max(most, Math.abs(slope)), 0);
    return { value, gradient };
  };
  let best = { x: start, value: Infinity };
  for await (best of minimise(objective, start, MOST_STEPS)) if (force < RESTING_FORCE) break;
  return best;
}

function isSound({ stretches, volumes }: Terms, x: Float64Array): boolean {
  return (
    stretches.every(({ atoms, length }) => Math.abs(distanceIn(x, ...atoms) - length) < TANGLED) &&
    volumes.every(({ atoms, least }) => least === undefined || volumeOf(x, atoms) > least / 2)
  );
}

/** Missing hydrogens start on the side of their atom that its other bonds leave free. */
async function withHydrogensPlaced(
  molecule: Molecule,
  given: Float64Array,
  random: () => number,
): Promise<Float64Array> {
  const neighbours = neighbourLists(molecule);
  const start = given.map((value, i) => {
    if (!Number.isNaN(value)) return value;
    const [[holder], axis] = [neighbours[Math.floor(i / 3)], i % 3];
    const arms = neighbours[holder].map((other) => given[3 * holder + axis] - given[3 * other + axis] || 0);
    return given[3 * holder + axis] + 0.6 * arms.reduce((a, b) => a + b) + 0.3 * random();
  });
  return (await relaxed({ ...termsOf(molecule), volumes: [] }, start, given)).x;
}

/** A local minimum, and the same one each time. Atoms that have a place keep it. */
export async function withShape(molecule: Molecule): Promise<Shaped> {
  const { positions: given } = molecule;
  if (given?.every(Number.isFinite)) return { ...molecule, positions: given };
  const random = randomNormal.source(randomLcg(0.5))();
  if (given) return { ...molecule, positions: await withHydrogensPlaced(molecule, given, random) };
  const terms = termsOf(molecule);
  let best = await relaxed(terms, layout(molecule, random));
  for (let start = 1; start < MOST_STARTS && !isSound(terms, best.x); start++) {
    const other = await relaxed(terms, layout(molecule, random));
    if (other.value < best.value) best = other;
  }
  return { ...molecule, positions: centred(best.x) };
}
