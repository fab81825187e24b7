// x = L⁻¹ b or L⁻ᵀ b. One thread per column of b. A zero on the diagonal gives a zero in x.
// Writes: x
struct Params { lower: u32, b: u32, x: u32, n: u32, columns: u32, lowerStep: u32, transposed: u32 }

fn run(i: u32, p: Params) {
  let batch = i / p.columns;
  let L = p.lower + batch * p.lowerStep;
  let start = batch * p.n * p.columns + i % p.columns;
  let isBackward = p.transposed == 1u;
  for (var done = 0u; done < p.n; done++) {
    let row = select(done, p.n - 1u - done, isBackward);
    var rest = load(p.b + start + row * p.columns);
    for (var k = 0u; k < done; k++) {
      let other = select(k, p.n - 1u - k, isBackward);
      let entry = select(row * p.n + other, other * p.n + row, isBackward);
      rest -= load(L + entry) * load(p.x + start + other * p.columns);
    }
    let pivot = load(L + row * p.n + row);
    store(p.x + start + row * p.columns, select(rest / pivot, 0.0, pivot == 0.0));
  }
}
