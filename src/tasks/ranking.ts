// How well scores put the positives ahead of the negatives.

type Scores = ArrayLike<number>;

/** The chance that a positive scores above a negative. A tie counts a half. */
export function rocAuc(positives: Scores, negatives: Scores): number {
  const sorted = Float64Array.from(negatives).toSorted();
  let [below, upTo, wins] = [0, 0, 0];
  for (const score of Float64Array.from(positives).toSorted()) {
    while (sorted[below] < score) below++;
    while (sorted[upTo] <= score) upTo++;
    wins += (below + upTo) / 2;
  }
  return wins / (positives.length * negatives.length);
}

/** How many of each reach every score that occurs, from the highest down. */
function countsAtThresholds(positives: Scores, negatives: Scores): { hits: number; misses: number }[] {
  const [good, bad] = [positives, negatives].map((scores) =>
    Float64Array.from(scores).toSorted().toReversed(),
  );
  const counts = [];
  for (let [hits, misses] = [0, 0]; hits < good.length || misses < bad.length;) {
    const threshold = Math.max(good[hits] ?? -Infinity, bad[misses] ?? -Infinity);
    while (hits < good.length && !(good[hits] < threshold)) hits++;
    while (misses < bad.length && !(bad[misses] < threshold)) misses++;
    counts.push({ hits, misses });
  }
  return counts;
}

/** The mean precision at the positives. Tied scores are passed together. */
export function averagePrecision(positives: Scores, negatives: Scores): number {
  let [total, before] = [0, 0];
  for (const { hits, misses } of countsAtThresholds(positives, negatives)) {
    total += ((hits - before) * hits) / (hits + misses);
    before = hits;
  }
  return total / positives.length;
}

export interface Curve {
  x: number[];
  y: number[];
}

const POINTS_ON_CURVE = 200;

/** The share of positives found, against the share of negatives let through. */
export function rocCurve(positives: Scores, negatives: Scores): Curve {
  const counts = [{ hits: 0, misses: 0 }, ...countsAtThresholds(positives, negatives)];
  const every = Math.ceil(counts.length / POINTS_ON_CURVE);
  const kept = counts.filter((_, i) => i % every === 0 || i === counts.length - 1);
  return {
    x: kept.map(({ misses }) => misses / negatives.length),
    y: kept.map(({ hits }) => hits / positives.length),
  };
}

/** The places of the scores, the highest first. Ties keep their order. */
export function bestFirst(scores: Scores): Uint32Array {
  return Uint32Array.from({ length: scores.length }, (_, i) => i).toSorted(
    (a, b) => scores[b] - scores[a] || a - b,
  );
}
