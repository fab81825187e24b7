/** The smallest gap between sorted times, or 1 if there is none. */
export function stepOf(sorted: Float64Array): number {
  const smallest = sorted.reduce(
    (least, time, i) => (i > 0 && time > sorted[i - 1] ? Math.min(least, time - sorted[i - 1]) : least),
    Infinity,
  );
  return smallest === Infinity ? 1 : smallest;
}
