// Sobol's sequence, with initial direction numbers that are drawn and not tabulated.
import type { HostRandom } from '../../../engine';

const BITS = 16;

const degreeOf = (polynomial: number): number => 31 - Math.clz32(polynomial);

/** Over GF(2), with its coefficients as bits: x has order 2ᵈ − 1 modulo it. */
function isPrimitive(polynomial: number): boolean {
  const size = 1 << degreeOf(polynomial);
  let [power, order] = [1, 0];
  do {
    power <<= 1;
    if (power & size) power ^= polynomial;
    order++;
  } while (power !== 1);
  return order === size - 1;
}

/** mₖ = mₖ₋ₛ ⊕ ⨁ᵢ 2ⁱ aᵢ mₖ₋ᵢ, from s odd numbers mₖ < 2ᵏ⁺¹. */
function directionNumbers(polynomial: number, random: HostRandom): number[] {
  const s = degreeOf(polynomial);
  const m = Array.from({ length: s }, (_, k) => 2 * Math.floor(random.uniform(0, 2 ** k)) + 1);
  for (let k = s; k < BITS; k++) {
    m[k] = m[k - s];
    for (let i = 1; i <= s; i++) if ((polynomial >> (s - i)) & 1) m[k] ^= m[k - i] << i;
  }
  return m;
}

/** The first points, in [0, 1) and as [count, dimensions]. */
export function sobolPoints(count: number, dimensions: number, random: HostRandom): Float64Array {
  const directions = [Array.from({ length: BITS }, () => 1)];
  for (let polynomial = 3; directions.length < dimensions; polynomial += 2)
    if (isPrimitive(polynomial)) directions.push(directionNumbers(polynomial, random));
  return new Float64Array(count * dimensions).map((_, i) => {
    const point = Math.floor(i / dimensions);
    const bits = directions[i % dimensions].reduce(
      (total, m, k) => ((point >> k) & 1 ? total ^ (m << (BITS - 1 - k)) : total),
      0,
    );
    return bits / 2 ** BITS;
  });
}
