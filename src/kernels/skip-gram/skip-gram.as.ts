import { exponential } from '../dense/elementary.as';
import { addScaled, at, clear, copyValues } from '../dense/small.as';

/** Knuth's linear congruential generator of 64 bits, whose upper half is the draw. */
function advanced(state: u64): u64 {
  return state * 6364136223846793005 + 1442695040888963407;
}

function drawBelow(state: u64, bound: u32): u32 {
  return <u32>(((state >> 32) * <u64>bound) >> 32);
}

/** One step up log sigmoid(±own · other). The step of `own` is gathered in `change`. */
function contrast(own: usize, other: usize, change: usize, depth: u32, label: Real, rate: Real): void {
  const step = rate * (label - <Real>(1 / (1 + exponential(-dot(own, other, depth)))));
  addScaled(change, step, other, depth);
  addScaled(other, step, own, depth);
}

/** See skip-gram.ts. */
export function skipGram(
  before: usize,
  walks: usize,
  noise: usize,
  rates: usize,
  key: usize,
  vectors: usize,
  change: usize,
  size: u32,
  depth: u32,
  count: u32,
  length: u32,
  noiseSize: u32,
  reach: u32,
  negatives: u32,
): void {
  copyValues(vectors, before, 2 * size * depth);
  const contexts = at(vectors, size * depth);
  let state = load<u64>(key);
  for (let walk: u32 = 0; walk < count; walk++) {
    const rate = read(rates, 0) + ((read(rates, 1) - read(rates, 0)) * <Real>walk) / <Real>count;
    for (let place: u32 = 0; place < length; place++) {
      const centre = readIndex(walks, walk * length + place);
      state = advanced(state);
      const span = 1 + drawBelow(state, reach);
      for (let near = place - min(place, span); near < min(length, place + span + 1); near++) {
        if (near === place) continue;
        const own = at(vectors, readIndex(walks, walk * length + near) * depth);
        clear(change, depth);
        contrast(own, at(contexts, centre * depth), change, depth, 1, rate);
        for (let k: u32 = 0; k < negatives; k++) {
          state = advanced(state);
          const other = readIndex(noise, drawBelow(state, noiseSize));
          if (other !== centre) contrast(own, at(contexts, other * depth), change, depth, 0, rate);
        }
        addScaled(own, 1, change, depth);
      }
    }
  }
}
