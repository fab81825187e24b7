// Σ_k w_k log(1 + ρ λ_k) over eigenvalues or Lanczos nodes λ, or for order n ≥ 1 the sum
// Σ_k w_k (λ_k / (1 + ρ λ_k))ⁿ that its derivatives are made of.
// One thread per ρ and part of the nodes; a reduction adds the parts.
// Writes: partials
struct Params { rho: u32, nodes: u32, weights: u32, partials: u32, count: u32, parts: u32, order: u32 }

// tanh rounds to ±1 in float32, where the determinant would be 0.
const SMALLEST_FACTOR = 1e-7;

fn log1p(x: f32) -> f32 {
  // The built-in log has an absolute error near 1, which would swamp a small x.
  let s = x / (2.0 + x);
  let q = s * s;
  let near = 2.0 * s * (1.0 + q * (1.0 / 3.0 + q * (1.0 / 5.0 + q * (1.0 / 7.0 + q / 9.0))));
  return select(log(max(1.0 + x, SMALLEST_FACTOR)), near, abs(x) < 0.3);
}

fn run(i: u32, p: Params) {
  let rho = load(p.rho + i / p.parts);
  var total = 0.0;
  for (var k = i % p.parts; k < p.count; k += p.parts) {
    let node = load(p.nodes + k);
    var term = load(p.weights + k);
    if (p.order == 0u) { term *= log1p(rho * node); }
    for (var n = 0u; n < p.order; n++) { term *= node / max(1.0 + rho * node, SMALLEST_FACTOR); }
    total += term;
  }
  store(p.partials + i, total);
}
