// Σ_k c_k ρᵏ by Horner's rule. One thread per ρ.
// Writes: result
struct Params { rho: u32, coefficients: u32, result: u32, terms: u32 }

fn run(i: u32, p: Params) {
  let rho = load(p.rho + i);
  var total = 0.0;
  for (var k = p.terms; k > 0u; k--) { total = total * rho + load(p.coefficients + k - 1u); }
  store(p.result + i, total);
}
