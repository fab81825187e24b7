// One pseudo-time step of the Daum–Huang flow, linearised at a point a, in residual form:
//   S = λ H P Hᵀ + R,  K = P Hᵀ S⁻¹,  res(x) = z − h(a) − H (x − a),  m = μ + λ K res(μ)
//   x ← x + ε K res((x + m)/2),  log det = log det(S − ε/2 H P Hᵀ) − log det S
// The textbook form A x + b loses most of its digits in float32. H is sparse, in compressed rows.

struct Work {
  // The tape's outputs: h(a), then the entries of H.
  h: u32, HP: u32, S: u32, shrunk: u32, m: u32, middle: u32, rest: u32, registers: u32,
}

fn workOf(f: Params, i: u32) -> Work {
  let h = f.work + i * f.workSize;
  let HP = h + f.p + arena[f.rowStart + f.p];
  let S = HP + f.p * f.n;
  let m = S + 2u * f.p * f.p;
  return Work(h, HP, S, S + f.p * f.p, m, m + f.n, m + 2u * f.n, m + 2u * f.n + f.p);
}

// Row s of H times x.
fn slope(f: Params, w: Work, s: u32, x: u32) -> f32 {
  var total = 0.0;
  for (var e = arena[f.rowStart + s]; e < arena[f.rowStart + s + 1u]; e++) {
    total += load(w.h + f.p + e) * load(x + arena[f.column + e]);
  }
  return total;
}

// x += scale · P Hᵀ (L Lᵀ)⁻¹ res(middle), where `middle` holds its offset from a.
fn addCorrection(f: Params, w: Work, x: u32, scale: f32, L: u32) {
  for (var s = 0u; s < f.p; s++) { store(w.rest + s, load(w.h + s) - slope(f, w, s, w.middle)); }
  solveFactored(L, w.rest, f.p, 1u);
  accumulate(x, scale, w.rest, w.HP, vec3u(1u, f.p, f.n), PLAIN);
}

// Fills the work space, leaving z − h(a) in place of h(a). Returns the step's log-determinant.
fn linearise(f: Params, w: Work, i: u32, a: u32, lambda: f32, epsilon: f32) -> f32 {
  let n = f.n;
  let p = f.p;
  let P = f.P + i * f.PStep;
  let R = f.R + i * f.RStep;
  runTape(Tape(f.code, f.instructions, f.constants, f.given, w.registers), a, w.h);
  clear(w.HP, p * n);
  for (var s = 0u; s < p; s++) {
    let isSeen = load(f.mask + s) != 0.0;
    for (var e = arena[f.rowStart + s]; e < arena[f.rowStart + s + 1u]; e++) {
      if (!isSeen) { store(w.h + p + e, 0.0); }
      addScaled(w.HP + s * n, load(w.h + p + e), P + arena[f.column + e] * n, n);
    }
    for (var j = 0u; j <= s; j++) {
      var noise = select(f32(j == s), load(R + s * p + j), isSeen && load(f.mask + j) != 0.0);
      if (j == s && isSeen && f.isCount == 1u) { noise += max(load(w.h + s), 1e-6); }
      let spread = slope(f, w, j, w.HP + s * n);
      store(w.S + s * p + j, noise + lambda * spread);
      store(w.shrunk + s * p + j, noise + (lambda - 0.5 * epsilon) * spread);
    }
    store(w.h + s, select(0.0, load(f.z + i * f.zStep + s) - load(w.h + s), isSeen));
  }
  _ = factor(w.S, p);

  let mu = f.mu + i * f.muStep;
  copyValues(w.m, mu, n);
  for (var k = 0u; k < n; k++) { store(w.middle + k, load(mu + k) - load(a + k)); }
  addCorrection(f, w, w.m, lambda, w.S);
  if (f.needsDeterminant == 0u) { return 0.0; }
  _ = factor(w.shrunk, p);
  return factoredLogDet(w.shrunk, p) - factoredLogDet(w.S, p);
}

// A step forward with (ε, S). Its exact inverse is the same with (−ε, S − ε/2 H P Hᵀ).
fn carry(f: Params, w: Work, x: u32, a: u32, epsilon: f32, L: u32) {
  for (var k = 0u; k < f.n; k++) { store(w.middle + k, 0.5 * (load(x + k) + load(w.m + k)) - load(a + k)); }
  addCorrection(f, w, x, epsilon, L);
}
