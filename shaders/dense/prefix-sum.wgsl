// Running totals along rows. One thread per run of a row; it starts from the total of the runs
// before it, which an earlier pass has found.
// Writes: result
struct Params { x: u32, result: u32, before: u32, count: u32, span: u32, runs: u32, reverse: u32 }

fn run(i: u32, p: Params) {
  let row = i / p.runs * p.count;
  let part = i % p.runs;
  var total = 0.0;
  if (part > 0u) { total = load(p.before + i - 1u); }
  for (var k = part * p.span; k < min((part + 1u) * p.span, p.count); k++) {
    let at = row + select(k, p.count - 1u - k, p.reverse == 1u);
    total += load(p.x + at);
    store(p.result + at, total);
  }
}
