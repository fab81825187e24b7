// Threefry-2x32 with 20 rounds. Thread i encrypts the counter (i, 0) and writes elements i and i + half.
// Writes: result
struct Params { key: u32, result: u32, size: u32, asFloat: u32 }

fn mixWords(x: vec2u, bits: u32) -> vec2u {
  let a = x.x + x.y;
  return vec2u(a, ((x.y << bits) | (x.y >> (32u - bits))) ^ a);
}

fn fourRounds(x: vec2u, bits: vec4u) -> vec2u {
  return mixWords(mixWords(mixWords(mixWords(x, bits.x), bits.y), bits.z), bits.w);
}

fn encode(word: u32, asFloat: u32) -> u32 {
  return select(word, bitcast<u32>((f32(word >> 9u) + 0.5) * 0x1p-23f), asFloat == 1u);
}

fn run(i: u32, p: Params) {
  const odd = vec4u(13u, 15u, 26u, 6u);
  const even = vec4u(17u, 29u, 16u, 24u);
  let k0 = arena[p.key];
  let k1 = arena[p.key + 1u];
  let k2 = k0 ^ k1 ^ 0x1bd11bdau;
  var x = vec2u(i + k0, k1);
  x = fourRounds(x, odd) + vec2u(k1, k2 + 1u);
  x = fourRounds(x, even) + vec2u(k2, k0 + 2u);
  x = fourRounds(x, odd) + vec2u(k0, k1 + 3u);
  x = fourRounds(x, even) + vec2u(k1, k2 + 4u);
  x = fourRounds(x, odd) + vec2u(k2, k0 + 5u);

  arena[p.result + i] = encode(x.x, p.asFloat);
  let second = i + (p.size + 1u) / 2u;
  if (second < p.size) { arena[p.result + second] = encode(x.y, p.asFloat); }
}
