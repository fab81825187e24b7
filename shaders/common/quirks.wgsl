// What the device makes of the arithmetic that WGSL leaves open, with none of our guards. One thread.
// The operands are loaded, so that the compiler cannot work them out: 0, 1, 2, 3, 50, 100, 1e-8 and 1e-30.
// Writes: result
struct Params { operands: u32, result: u32 }

fn run(i: u32, p: Params) {
  let zero = load(p.operands);
  let one = load(p.operands + 1u);
  let two = load(p.operands + 2u);
  let three = load(p.operands + 3u);
  let small = load(p.operands + 6u);
  let nan = bitcast<f32>(0x7fc00000u | u32(zero));
  store(p.result, f32(nan != nan));
  store(p.result + 1u, max(nan, zero));
  store(p.result + 2u, log(zero));
  store(p.result + 3u, log(-one));
  store(p.result + 4u, tanh(load(p.operands + 4u)));
  store(p.result + 5u, tanh(load(p.operands + 5u)));
  store(p.result + 6u, pow(-two, two));
  store(p.result + 7u, pow(-two, three));
  store(p.result + 8u, sin(three));
  store(p.result + 9u, small - ((one + small) - one));
  store(p.result + 10u, load(p.operands + 7u) * (small * 0.01));
  store(p.result + 11u, f32(0xffffffffu - u32(zero)) * 0x1p-32f);
}
