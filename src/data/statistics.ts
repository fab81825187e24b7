export interface Moments {
  mean: number;
  sd: number;
  count: number;
}

/** The mean and standard deviation of the values that are not NaN. A large offset costs no accuracy. */
export function momentsOf(values: Iterable<number>): Moments {
  let count = 0;
  let mean = 0;
  let squares = 0;
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    const step = value - mean;
    mean += step / ++count;
    squares += step * (value - mean);
  }
  return { mean, sd: Math.sqrt(squares / Math.max(1, count)), count };
}

/** log Γ(x) for x > 0, by Stirling's series after stepping x up to 15. */
export function logGamma(x: number): number {
  if (x < 15) return logGamma(x + 1) - Math.log(x);
  const q = 1 / (x * x);
  const tail = (1 / 12 - q * (1 / 360 - q * (1 / 1260 - q / 1680))) / x;
  return (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + tail;
}
