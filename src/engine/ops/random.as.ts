function rotate(x: v128, bits: i32): v128 {
  return v128.or(i32x4.shl(x, bits), i32x4.shr_u(x, 32 - bits));
}

/** Stores the first `count` of four words at element `at`: raw, or as floats in (0, 1). */
// @inline
function storeWords(result: usize, at: u32, count: i32, words: v128, asFloat: u32): void {
  const top = f32x4.convert_i32x4_s(i32x4.shr_u(words, 9));
  let lanes = asFloat ? f32x4.mul(f32x4.add(top, f32x4.splat(0.5)), f32x4.splat(1.0 / 8388608.0)) : words;
  const isWide = asFloat && BYTES === 8;
  if (count >= 4 && !isWide) {
    v128.store(result + at * 4, lanes);
    return;
  }
  for (let i = 0; i < min(count, 4); i++) {
    if (isWide) store<f64>(result + (at + i) * 8, f32x4.extract_lane(lanes, 0));
    else store<u32>(result + (at + i) * 4, i32x4.extract_lane(lanes, 0));
    lanes = i32x4.shuffle(lanes, lanes, 1, 2, 3, 0);
  }
}

/** Eight counters at a time, as (a, b) and (c, d): each round waits for the one before, so one pair would leave the core idle. */
export function threefry(
  key: usize,
  result: usize,
  size: u32,
  asFloat: u32,
  first: u32,
  counters: u32,
): void {
  const half = (size + 1) / 2;
  const key0 = i32x4.splat(readIndex(key, 0));
  const key1 = i32x4.splat(readIndex(key, 1));
  const key2 = v128.xor(v128.xor(key0, key1), i32x4.splat(0x1bd11bda));
  for (let i = first; i < first + counters; i += 8) {
    let a = i32x4.add(i32x4.add(i32x4.splat(i), i32x4(0, 1, 2, 3)), key0),
      b = key1,
      c = i32x4.add(a, i32x4.splat(4)),
      d = key1;
    let next = key1,
      after = key2,
      last = key0;
    for (let group = 1; group <= 5; group++) {
      if (group & 1) {
        b = v128.xor(rotate(b, 13), (a = i32x4.add(a, b)));
        d = v128.xor(rotate(d, 13), (c = i32x4.add(c, d)));
        b = v128.xor(rotate(b, 15), (a = i32x4.add(a, b)));
        d = v128.xor(rotate(d, 15), (c = i32x4.add(c, d)));
        b = v128.xor(rotate(b, 26), (a = i32x4.add(a, b)));
        d = v128.xor(rotate(d, 26), (c = i32x4.add(c, d)));
        b = v128.xor(rotate(b, 6), (a = i32x4.add(a, b)));
        d = v128.xor(rotate(d, 6), (c = i32x4.add(c, d)));
      } else {
        b = v128.xor(rotate(b, 17), (a = i32x4.add(a, b)));
        d = v128.xor(rotate(d, 17), (c = i32x4.add(c, d)));
        b = v128.xor(rotate(b, 29), (a = i32x4.add(a, b)));
        d = v128.xor(rotate(d, 29), (c = i32x4.add(c, d)));
        b = v128.xor(rotate(b, 16), (a = i32x4.add(a, b)));
        d = v128.xor(rotate(d, 16), (c = i32x4.add(c, d)));
        b = v128.xor(rotate(b, 24), (a = i32x4.add(a, b)));
        d = v128.xor(rotate(d, 24), (c = i32x4.add(c, d)));
      }
      const injected = next,
        counted = i32x4.add(after, i32x4.splat(group));
      a = i32x4.add(a, injected);
      b = i32x4.add(b, counted);
      c = i32x4.add(c, injected);
      d = i32x4.add(d, counted);
      next = after;
      after = last;
      last = injected;
    }
    storeWords(result, i, half - i, a, asFloat);
    storeWords(result, i + 4, half - i - 4, c, asFloat);
    storeWords(result, half + i, size - half - i, b, asFloat);
    storeWords(result, half + i + 4, size - half - i - 4, d, asFloat);
  }
}
