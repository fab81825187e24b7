// The diagnostics of the kept samples.
import { chainNormalityP, effectiveSizes, splitRHats } from '../../../blocks/samplers/diagnostics';
import { evaluate, tensor, wasmBackend, type Values } from '../../../engine';
import { thinned } from '../recorded';
import type { Sample } from './chain';

const FEWEST_SAMPLES = 8;
const MOST_MARGINALS = 2000;
const SIGNIFICANCE = 0.05;
/** The median marginal should pass both. */
const [FEWEST_EFFECTIVE, LARGEST_R_HAT] = [20, 1.1];

export interface Marginal {
  draws: Float64Array;
  effectiveSize: number;
  rHat: number;
  /** Of the normality test, if the chain has enough independent draws. */
  p?: number;
}

export type Mixing = Record<'x' | 'u', Marginal[]>;

/** Of the entries of x or u that are named. */
export async function marginalsOf(
  samples: readonly Values<Sample>[],
  part: keyof Mixing,
  entries: readonly number[],
): Promise<Marginal[]> {
  if (samples.length < FEWEST_SAMPLES) return [];
  const table = tensor(
    samples.flatMap((sample) => entries.map((index) => sample[part][index])),
    [samples.length, entries.length],
  );
  const [sizes, rHats] = await evaluate(wasmBackend('float64'), [effectiveSizes(table), splitRHats(table)]);
  return entries.map((index, k) => {
    const draws = Float64Array.from(samples, (sample) => sample[part][index]);
    return { draws, effectiveSize: sizes[k], rHat: rHats[k], p: chainNormalityP(draws, sizes[k]) };
  });
}

export async function mixingOf(samples: readonly Values<Sample>[]): Promise<Mixing> {
  const of = (part: keyof Mixing): Promise<Marginal[]> =>
    marginalsOf(samples, part, thinned([...(samples[0]?.[part].keys() ?? [])], MOST_MARGINALS));
  return { x: await of('x'), u: await of('u') };
}

function median(marginals: readonly Marginal[], of: 'effectiveSize' | 'rHat'): number {
  return Float64Array.from(marginals, (marginal) => marginal[of]).toSorted()[marginals.length >> 1];
}

/** The share that fail the test of those that could take it, if at least half could. */
function rejected(name: string, marginals: readonly Marginal[]): Record<string, number> {
  const ps = marginals.flatMap(({ p }) => p ?? []);
  return 2 * ps.length < marginals.length
    ? {}
    : { [name]: ps.filter((p) => p < SIGNIFICANCE).length / ps.length };
}

export function mixingMetrics({ x, u }: Mixing): Record<string, number> {
  if (x.length === 0) return {};
  return {
    stateEss: median(x, 'effectiveSize'),
    inducingEss: median(u, 'effectiveSize'),
    splitRHat: Math.max(median(x, 'rHat'), median(u, 'rHat')),
    ...rejected('nonGaussianStates', x),
    ...rejected('nonGaussianInducing', u),
  };
}

export function mixingWarning(
  { stateEss, inducingEss, splitRHat }: Record<string, number>,
  kept: number,
): string | undefined {
  const advice = 'The error bars may be too narrow. Raise steps, or try another sampler.';
  if (stateEss === undefined) return `The chain kept too few samples to judge its mixing. ${advice}`;
  const effective = Math.min(stateEss, inducingEss);
  if (effective >= FEWEST_EFFECTIVE && splitRHat <= LARGEST_R_HAT) return undefined;
  return `The chain has mixed poorly: its ${kept} samples are worth about ${Math.round(effective)} independent ones or fewer, and R̂ is ${splitRHat.toFixed(2)}. ${advice}`;
}
