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

export const logistic = (x: number): number => 1 / (1 + Math.exp(-x));

/** The 5% and 95% points of each quantity, from several draws of them all. */
export function intervalOf(draws: readonly ArrayLike<number>[]): [low: Float64Array, high: Float64Array] {
  const [low, high] = [new Float64Array(draws[0].length), new Float64Array(draws[0].length)];
  const own = new Float64Array(draws.length);
  const pointAt = (share: number): number => {
    const place = share * (own.length - 1);
    const below = own[Math.floor(place)];
    return below + (place % 1) * (own[Math.ceil(place)] - below);
  };
  for (let at = 0; at < low.length; at++) {
    for (let draw = 0; draw < own.length; draw++) own[draw] = draws[draw][at];
    own.sort();
    [low[at], high[at]] = [pointAt(0.05), pointAt(0.95)];
  }
  return [low, high];
}

export function medianOf(values: ArrayLike<number>): number {
  const sorted = Float64Array.from(values).toSorted();
  return (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.floor(sorted.length / 2)]) / 2;
}
