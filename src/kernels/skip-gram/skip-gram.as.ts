import { exponential } from '../dense/elementary.as';
import { addTo, at, copyValues } from '../dense/small.as';

function joined(high: u32, low: u32): u64 {
  return ((<u64>high) << 32) | (<u64>low);
}

/** Knuth's linear congruential generator of 64 bits, whose upper half is the draw. */
function advanced(state: u64): u64 {
  return state * joined(0x5851f42d, 0x4c957f2d) + joined(0x14057b7e, 0xf767814f);
}

function drawBelow(state: u64, bound: u32): u32 {
  return <u32>(((state >> 32) * <u64>bound) >> 32);
}

/** One step up log σ(own · first) + Σ log σ(−own · other). All slopes are found first, so that they need not wait for each other. */
function contrast(
  own: usize,
  contexts: usize,
  picks: usize,
  steps: usize,
  count: u32,
  depth: u32,
  rate: Real,
): void {
  for (let k: u32 = 0; k < count; k++)
    write(steps, k, dot(own, at(contexts, readIndex(picks, k) * depth), depth));
  for (let k: u32 = 0; k < count; k++)
    write(steps, k, rate * <Real>((k === 0 ? 1 : 0) - 1 / (1 + exponential(-read(steps, k)))));
  let d: u32 = 0;
  for (; d + LANES <= depth; d += LANES) {
    const before = readLanes(own, d);
    let after = before;
    for (let k: u32 = 0; k < count; k++) {
      const place = readIndex(picks, k) * depth + d;
      const step = splat(read(steps, k));
      const other = readLanes(contexts, place);
      after = addProduct(after, step, other);
      writeLanes(contexts, place, addProduct(other, step, before));
    }
    writeLanes(own, d, after);
  }
  for (; d < depth; d++) {
    const before = read(own, d);
    for (let k: u32 = 0; k < count; k++) {
      const place = readIndex(picks, k) * depth + d;
      addTo(own, d, read(steps, k) * read(contexts, place));
      addTo(contexts, place, read(steps, k) * before);
    }
  }
}

/** See skip-gram.ts. */
export function skipGram(
  before: usize,
  walks: usize,
  noise: usize,
  rates: usize,
  key: usize,
  vectors: usize,
  picks: usize,
  steps: usize,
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
        store<u32>(picks, centre);
        let picked: u32 = 1;
        for (let k: u32 = 0; k < negatives; k++) {
          state = advanced(state);
          const other = readIndex(noise, drawBelow(state, noiseSize));
          if (other !== centre) store<u32>(picks + 4 * picked++, other);
        }
        contrast(own, contexts, picks, steps, picked, depth, rate);
      }
    }
  }
}
