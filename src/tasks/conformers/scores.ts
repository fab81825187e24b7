// Sampled shapes against known ones.
import { bondLengths, brokenBond, type Molecule, type Shaped } from '../../data/molecules/molecule';
import { matchingsOf, superpose } from '../../data/molecules/superpose';
import { medianOf, momentsOf } from '../../data/statistics';

/** In ångström. */
const COVERED = 0.5;

/** The known shapes of one molecule, and samples that number their atoms as the first does. */
export interface Ensemble {
  references: Shaped[];
  samples: Float64Array[];
}

export function isDiverged(molecule: Molecule, positions: Float64Array): boolean {
  return !positions.every(Number.isFinite) || brokenBond(molecule, positions) !== undefined;
}

const meanOf = (values: readonly number[]): number => momentsOf(values).mean;

/** [references][samples] */
function distances({ references, samples }: Ensemble, mayReflect: boolean): number[][] {
  return references.map((reference) => {
    const matchings = matchingsOf(references[0], reference);
    return samples.map((sample) => superpose(sample, reference.positions, matchings, { mayReflect }).rmsd);
  });
}

export function pairedBondLengths(ensembles: readonly Ensemble[]): { known: number[]; sampled: number[] } {
  return {
    known: ensembles.flatMap(({ references: [first], samples }) =>
      samples.flatMap(() => bondLengths(first, first.positions)),
    ),
    sampled: ensembles.flatMap(({ references: [first], samples }) =>
      samples.flatMap((sample) => bondLengths(first, sample)),
    ),
  };
}

/**
 * Means over molecules. Recall looks from each reference to its nearest sample, and precision the other way.
 * Distances cannot tell mirror images apart, so a mirror image counts as the same shape unless the name says otherwise.
 * A molecule with no sample is not covered, and has no distance.
 */
export function ensembleScores(ensembles: readonly Ensemble[]): Record<string, number> {
  if (ensembles.length === 0) return {};
  const sampled = ensembles.filter(({ samples }) => samples.length > 0);
  if (sampled.length === 0) return { coverageRecall: 0, coveragePrecision: 0 };
  const nearestInRows = (table: number[][]): number[] => table.map((row) => Math.min(...row));
  const tables = sampled.map((ensemble) => distances(ensemble, true));
  const recall = tables.map(nearestInRows);
  const precision = tables.map((table) => table[0].map((_, j) => Math.min(...table.map((row) => row[j]))));
  const coverage = (nearest: number[][]): number =>
    (meanOf(nearest.map((own) => meanOf(own.map((rmsd) => Number(rmsd <= COVERED))))) * sampled.length) /
    ensembles.length;
  const lengths = pairedBondLengths(sampled);
  const errors = lengths.known.map((length, i) => Math.abs(length - lengths.sampled[i]));
  return {
    matchingRecall: meanOf(recall.map(meanOf)),
    coverageRecall: coverage(recall),
    matchingPrecision: meanOf(precision.map(meanOf)),
    coveragePrecision: coverage(precision),
    matchingRecallUnmirrored: meanOf(
      sampled.map((ensemble) => meanOf(nearestInRows(distances(ensemble, false)))),
    ),
    ...(errors.length > 0 && { bondError: medianOf(errors) }),
  };
}
