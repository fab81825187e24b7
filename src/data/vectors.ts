export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** 0, 1, …, count − 1 */
export function range(count: number): number[] {
  return Array.from({ length: count }, (_, i) => i);
}

/** The same in a typed array, for counts that may run to millions. */
export function typedRange(count: number): Uint32Array {
  return new Uint32Array(count).map((_, i) => i);
}
