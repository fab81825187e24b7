// The flow over pseudo-time steps first..end. One thread per linearisation point, which carries
// `count` particles through the affine map that its own path defines.
struct Params {
  code: u32, instructions: u32, constants: u32, given: u32, rowStart: u32, column: u32,
  mu: u32, muStep: u32, P: u32, PStep: u32, z: u32, zStep: u32, R: u32, RStep: u32, mask: u32, isCount: u32,
  schedule: u32, steps: u32, first: u32, end: u32, n: u32, p: u32, count: u32,
  path: u32, particles: u32, logDet: u32, needsDeterminant: u32, backward: u32, trail: u32, keepsTrail: u32,
  work: u32, workSize: u32,
}

fn run(i: u32, f: Params) {
  let w = workOf(f, i);
  if (f.first == 0u && f.backward == 0u) { store(f.logDet + i, 0.0); }
  for (var done = f.first; done < f.end; done++) {
    let stage = select(done, f.steps - 1u - done, f.backward == 1u);
    let epsilon = load(f.schedule + 2u * stage);
    let a = f.path + (i * (f.steps + 1u) + stage) * f.n;
    let logDet = linearise(f, w, i, a, load(f.schedule + 2u * stage + 1u), epsilon);
    for (var k = 0u; k < f.count; k++) {
      let x = f.particles + (i * f.count + k) * f.n;
      carry(f, w, x, a, select(epsilon, -epsilon, f.backward == 1u), select(w.S, w.shrunk, f.backward == 1u));
    }
    if (f.backward == 1u) { continue; }
    copyValues(a + f.n, a, f.n);
    carry(f, w, a + f.n, a, epsilon, w.S);
    addTo(f.logDet + i, logDet);
    if (f.keepsTrail == 1u) { copyValues(f.trail + (i * f.steps + stage) * f.n, f.particles + i * f.count * f.n, f.n); }
  }
}
