// The adjoint of take: each row of the result sums the rows of x that picked it.
// One thread per element of the result searches the picks, so there are no atomics.
// Writes: result
struct Params { x: u32, picks: u32, result: u32, count: u32, width: u32 }

fn run(i: u32, p: Params) {
  var total = 0.0;
  for (var k = 0u; k < p.count; k++) {
    if (u32(load(p.picks + k)) == i / p.width) { total += load(p.x + k * p.width + i % p.width); }
  }
  store(p.result + i, total);
}
