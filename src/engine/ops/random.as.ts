function rotate(x: v128, bits: i32): v128 {
  return v128.or(i32x4.shl(x, bits), i32x4.shr_u(x, 32 - bits));
}

/** Stores the first `count` of four words at element `at`: raw, or as floats in (0, 1). */
function storeWords(result: usize, at: u32, count: u32, words: v128, asFloat: u32): void {
  const top = f32x4.convert_i32x4_s(i32x4.shr_u(words, 9));
  let lanes = asFloat ? f32x4.mul(f32x4.add(top, f32x4.splat(0.5)), f32x4.splat(1.0 / 8388608.0)) : words;
  const isWide = asFloat && BYTES === 8;
  if (count >= 4 && !isWide) {
    v128.store(result + at * 4, lanes);
    return;
  }
  for (let i: u32 = 0; i < min<u32>(count, 4); i++) {
    if (isWide) store<f64>(result + (at + i) * 8, f32x4.extract_lane(lanes, 0));
    else store<u32>(result + (at + i) * 4, i32x4.extract_lane(lanes, 0));
    lanes = i32x4.shuffle(lanes, lanes, 1, 2, 3, 0);
  }
}

export function threefry(key: usize, result: usize, size: u32, asFloat: u32): void {
  const half = (size + 1) / 2;
  const key0 = i32x4.splat(readIndex(key, 0));
  const key1 = i32x4.splat(readIndex(key, 1));
  const key2 = v128.xor(v128.xor(key0, key1), i32x4.splat(0x1bd11bda));
  for (let i: u32 = 0; i < half; i += 4) {
    let a = i32x4.add(i32x4(i, i + 1, i + 2, i + 3), key0);
    let b = key1;
    let next = key1,
      after = key2,
      last = key0;
    for (let group = 1; group <= 5; group++) {
      if (group & 1) {
        b = v128.xor(rotate(b, 13), (a = i32x4.add(a, b)));
        b = v128.xor(rotate(b, 15), (a = i32x4.add(a, b)));
        b = v128.xor(rotate(b, 26), (a = i32x4.add(a, b)));
        b = v128.xor(rotate(b, 6), (a = i32x4.add(a, b)));
      } else {
        b = v128.xor(rotate(b, 17), (a = i32x4.add(a, b)));
        b = v128.xor(rotate(b, 29), (a = i32x4.add(a, b)));
        b = v128.xor(rotate(b, 16), (a = i32x4.add(a, b)));
        b = v128.xor(rotate(b, 24), (a = i32x4.add(a, b)));
      }
      a = i32x4.add(a, next);
      b = i32x4.add(b, i32x4.add(after, i32x4.splat(group)));
      const injected = next;
      next = after;
      after = last;
      last = injected;
    }
    storeWords(result, i, half - i, a, asFloat);
    storeWords(result, half + i, size - half - i, b, asFloat);
  }
}
