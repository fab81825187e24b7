// The scores of Hajiramezanali et al. (2020). Known links should be found, while rivals should share no partner.
import type { Pairs } from '../../data/graph';

/** The level at which the positive accuracy is reported. */
export const NEGATIVE_ACCURACY = 0.97;

export interface Accuracies {
  /** The share of the known links that is found. */
  positive: number;
  /** 1 less the share of (pair of rivals, feature of the second view) in which both rivals are linked to that feature. */
  negative: number;
  /** The share of all pairs that is linked, in the rows that have a known link. Guessing would find as many. */
  chance: number;
}

/** For scores [rows, width]: the accuracies at the lowest threshold that keeps the negative accuracy above a level. */
export function accuraciesAbove(
  score: Float64Array,
  width: number,
  links: Pairs,
  rivals: Pairs,
): (level: number) => Accuracies {
  const rowOf = (i: number): Float64Array => score.subarray(i * width, (i + 1) * width);
  // Two rivals share a partner once the threshold falls below the lower of their scores.
  const clashes = new Float64Array(rivals.source.length * width)
    .map((_, at) => {
      const [pair, j] = [Math.floor(at / width), at % width];
      return Math.min(score[rivals.source[pair] * width + j], score[rivals.target[pair] * width + j]);
    })
    .toSorted()
    .toReversed();
  const known = Array.from(links.source, (i, link) => score[i * width + links.target[link]]);
  const inKnownRows = [...new Set(links.source)].flatMap((i) => [...rowOf(i)]);
  return (level) => {
    const threshold = clashes[Math.max(0, Math.ceil((1 - level) * clashes.length - 1e-9) - 1)];
    const shareAbove = (values: ArrayLike<number>): number =>
      Float64Array.from(values).filter((value) => value > threshold).length / values.length;
    return {
      positive: shareAbove(known),
      negative: 1 - shareAbove(clashes),
      chance: shareAbove(inKnownRows),
    };
  };
}
