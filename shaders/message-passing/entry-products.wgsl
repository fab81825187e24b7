// The entries of a bᵀ on a sparse pattern, which is the gradient of a product's edge values.
// One thread per entry, so the degrees do not matter.
struct Params { row: u32, column: u32, a: u32, b: u32, result: u32, width: u32 }

fn run(entry: u32, p: Params) {
  let left = p.a + arena[p.row + entry] * p.width;
  let right = p.b + arena[p.column + entry] * p.width;
  var total = 0.0;
  for (var k = 0u; k < p.width; k++) { total += load(left + k) * load(right + k); }
  store(p.result + entry, total);
}
