// The Kalman filter over times first..end. One thread per series or parameter set.
// Without `keeps`, every time writes its moments to the same place.
struct Params {
  A: u32, b: u32, Q: u32, H: u32, d: u32, R: u32, y: u32, mask: u32, m1: u32, P1: u32, steps: u32,
  predictedMean: u32, predictedCov: u32, mean: u32, cov: u32,
  work: u32, workSize: u32, n: u32, p: u32, count: u32, first: u32, end: u32,
  keeps: u32, terms: u32, failedAt: u32,
}

fn run(series: u32, k: Params) {
  let n = k.n;
  let square = vec3u(n, n, n);
  let w = workOf(k, series);
  if (k.first == 0u) { store(k.failedAt + series, 0.0); }

  for (var t = k.first; t < k.end; t++) {
    let now = select(series, series * k.count + t, k.keeps == 1u);
    let predictedMean = k.predictedMean + now * n;
    let predictedCov = k.predictedCov + now * n * n;
    let mean = k.mean + now * n;
    let cov = k.cov + now * n * n;

    if (t == 0u) {
      copyValues(predictedMean, k.m1 + place(k, SLOT_M1, series, 0u), n);
      copyValues(predictedCov, k.P1 + place(k, SLOT_P1, series, 0u), n * n);
    } else {
      let A = k.A + place(k, SLOT_A, series, t);
      copyValues(predictedMean, k.b + place(k, SLOT_B, series, t), n);
      accumulate(predictedMean, 1.0, A, mean - k.keeps * n, vec3u(n, n, 1u), PLAIN);
      multiply(w.spare, A, cov - k.keeps * n * n, square, PLAIN);
      copyValues(predictedCov, k.Q + place(k, SLOT_Q, series, t), n * n);
      accumulate(predictedCov, 1.0, w.spare, A, square, RIGHT_TRANSPOSED);
    }

    let isPositive = findGain(k, w, series, t, predictedMean, predictedCov);
    if (!isPositive && load(k.failedAt + series) == 0.0) { store(k.failedAt + series, f32(t + 1u)); }
    copyValues(mean, predictedMean, n);
    accumulate(mean, 1.0, w.K, w.v, vec3u(n, k.p, 1u), PLAIN);
    // Joseph form, J P Jᵀ + K R Kᵀ, because P − K H P cancels to nothing in float32.
    multiply(w.spare, w.J, predictedCov, square, PLAIN);
    multiply(cov, w.spare, w.J, square, RIGHT_TRANSPOSED);
    multiply(w.spare, w.K, w.R, vec3u(n, k.p, k.p), PLAIN);
    accumulate(cov, 1.0, w.spare, w.K, vec3u(n, k.p, n), RIGHT_TRANSPOSED);
    symmetrise(cov, n);

    let mask = k.mask + place(k, SLOT_MASK, series, t);
    solveLower(w.S, w.v, k.p);
    let normaliser = inner(mask, mask, k.p) * 1.8378771 + factoredLogDet(w.S, k.p); // log 2π
    store(k.terms + series * k.count + t, -0.5 * (normaliser + inner(w.v, w.v, k.p)));
  }
}
