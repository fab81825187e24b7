// The entries of a bᵀ on a sparse pattern, which is the gradient of a product's edge values.
// One thread per entry and head, so the degrees do not matter. `width` is that of one head.
// Writes: result
struct Params { row: u32, column: u32, a: u32, b: u32, result: u32, width: u32, heads: u32 }

fn run(i: u32, p: Params) {
  let entry = i / p.heads;
  let head = i - entry * p.heads;
  let left = p.a + (arena[p.row + entry] * p.heads + head) * p.width;
  let right = p.b + (arena[p.column + entry] * p.heads + head) * p.width;
  var total = 0.0;
  for (var k = 0u; k < p.width; k++) { total += load(left + k) * load(right + k); }
  store(p.result + i, total);
}
