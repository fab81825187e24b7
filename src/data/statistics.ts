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
