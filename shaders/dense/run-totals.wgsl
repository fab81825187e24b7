// The total of each run of a row: the first pass of a prefix sum. One thread per run.
// Writes: totals
struct Params { x: u32, totals: u32, count: u32, span: u32, runs: u32, reverse: u32 }

fn run(i: u32, p: Params) {
  let row = i / p.runs * p.count;
  let part = i % p.runs;
  var total = 0.0;
  for (var k = part * p.span; k < min((part + 1u) * p.span, p.count); k++) {
    total += load(p.x + row + select(k, p.count - 1u - k, p.reverse == 1u));
  }
  store(p.totals + i, total);
}
