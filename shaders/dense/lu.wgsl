// P A = L U with row pivoting. One thread per matrix.
struct Params { a: u32, lower: u32, upper: u32, permutation: u32, n: u32 }

fn swapValues(a: u32, b: u32, count: u32) {
  for (var k = 0u; k < count; k++) {
    let word = arena[a + k];
    arena[a + k] = arena[b + k];
    arena[b + k] = word;
  }
}

fn run(i: u32, p: Params) {
  let n = p.n;
  let L = p.lower + i * n * n;
  let U = p.upper + i * n * n;
  let P = p.permutation + i * n * n;
  copyValues(U, p.a + i * n * n, n * n);
  setIdentity(L, n);
  setIdentity(P, n);
  for (var k = 0u; k < n; k++) {
    var best = k;
    for (var r = k + 1u; r < n; r++) {
      if (abs(load(U + r * n + k)) > abs(load(U + best * n + k))) { best = r; }
    }
    swapValues(U + k * n, U + best * n, n);
    swapValues(P + k * n, P + best * n, n);
    swapValues(L + k * n, L + best * n, k);
    let pivot = load(U + k * n + k);
    for (var r = k + 1u; r < n; r++) {
      let ratio = select(load(U + r * n + k) / pivot, 0.0, pivot == 0.0);
      store(L + r * n + k, ratio);
      addScaled(U + r * n + k, -ratio, U + k * n + k, n - k);
      store(U + r * n + k, 0.0);
    }
  }
}
