// The forward process: which atoms of a molecule are selected at step t, and how noisy each is.
import { masksOf } from '../../data/molecules/cuts';
import type { Molecule } from '../../data/molecules/molecule';
import type { HostRandom } from '../../engine';
import { CLEAN, noisedOn, type Marginal, type MaskedSchedule } from './schedule';

/** Finished intervals enter by their expectation or by masks that are drawn. With `none`, every atom is always selected. */
export type Masking = 'expectation' | 'history' | 'none';

export interface Corruption {
  /** s */
  selected: Uint8Array;
  /** σ = √(v_t / a_t), so that the network sees R_0 + σ e. */
  sigma: Float64Array;
}

export function corruptionAt(
  t: number,
  molecule: Molecule,
  schedule: MaskedSchedule,
  masking: Masking,
  random: HostRandom,
): Corruption {
  const { length: count } = molecule.atoms;
  const masks = masking === 'none' ? [new Uint8Array(count).fill(1)] : masksOf(molecule);
  const drawMask = (): Uint8Array => masks[Math.floor(random.uniform(0, masks.length))];
  const [selected, m] = [drawMask(), schedule.finished(t)];
  const start = masking === 'history' ? CLEAN : schedule.expectation(m, masks.length > 1 ? 0.5 : 1);
  let before: Marginal[] = molecule.atoms.map(() => start);
  for (let j = 0; masking === 'history' && j < m; j++) {
    const [mask, kept] = [drawMask(), schedule.kept(j * schedule.hold, (j + 1) * schedule.hold)];
    before = before.map((state, atom) => (mask[atom] ? noisedOn(state, kept) : state));
  }
  const sigma = new Float64Array(count).map((_, atom) => {
    const { signal, variance } = schedule.marginal(t, before[atom], selected[atom] === 1);
    return Math.sqrt(variance / signal);
  });
  return { selected, sigma };
}
