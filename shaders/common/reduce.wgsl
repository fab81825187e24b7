// Reduces [outer, count, inner] to [outer, parts, inner]. One thread per result; it takes every
// `parts`-th row, so that neighbouring threads read neighbouring words.
// Writes: result
struct Params { x: u32, result: u32, count: u32, inner: u32, parts: u32, largest: u32 }

fn run(i: u32, p: Params) {
  let stride = p.parts * p.inner;
  let block = i / stride;
  let start = p.x + block * p.count * p.inner;
  let end = start + p.count * p.inner;
  let first = start + i - block * stride;
  var total = load(first);
  for (var at = first + stride; at < end; at += stride) {
    let value = load(at);
    total = select(total + value, max(total, value), p.largest == 1u);
  }
  store(p.result + i, total);
}
