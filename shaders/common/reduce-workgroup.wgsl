// Reduces [outer, count, inner] to [outer, parts, inner]. One workgroup per result: its lanes share
// the rows of a part, and then combine their totals as a tree. Needs count ≥ 64 · parts.
// Writes: result
struct Params { x: u32, result: u32, count: u32, inner: u32, parts: u32, largest: u32 }

var<workgroup> totals: array<f32, 64>;

fn combine(a: f32, b: f32, largest: u32) -> f32 { return select(a + b, max(a, b), largest == 1u); }

fn runGroup(i: u32, lane: u32, p: Params) {
  let start = p.x + i / (p.parts * p.inner) * p.count * p.inner + i % p.inner;
  let first = i / p.inner % p.parts * 64u + lane;
  var total = load(start + first * p.inner);
  for (var row = first + 64u * p.parts; row < p.count; row += 64u * p.parts) {
    total = combine(total, load(start + row * p.inner), p.largest);
  }
  totals[lane] = total;
  for (var reach = 32u; reach > 0u; reach >>= 1u) {
    workgroupBarrier();
    if (lane < reach) { totals[lane] = combine(totals[lane], totals[lane + reach], p.largest); }
  }
  if (lane == 0u) { store(p.result + i, totals[0]); }
}
