// The gradient of the log-likelihood, backward over times first..end. One thread per series.
// With r and N such that ∂ℓ/∂m⁻ = r and ∂ℓ/∂P⁻ = (r rᵀ − N)/2, this is the disturbance smoother
// (Durbin and Koopman, sections 4.5 and 7.3). An array that does not vary in time gets the sum over time.
struct Params {
  A: u32, b: u32, Q: u32, H: u32, d: u32, R: u32, y: u32, mask: u32, m1: u32, P1: u32, steps: u32,
  predictedMean: u32, predictedCov: u32, mean: u32, cov: u32,
  work: u32, workSize: u32, n: u32, p: u32, count: u32, first: u32, end: u32,
  r: u32, N: u32, scoreSteps: u32, score: u32,
}

// Where the gradient of one array lies: the table holds a start, a step per series and a step per time.
fn scoreOf(k: Params, slot: u32, series: u32, t: u32) -> u32 {
  let entry = k.scoreSteps + 3u * slot;
  return k.score + arena[entry] + arena[entry + 1u] * series + arena[entry + 2u] * t;
}

fn addCovarianceScore(score: u32, r: u32, N: u32, n: u32) {
  accumulate(score, 0.5, r, r, vec3u(n, 1u, n), PLAIN);
  addScaled(score, -0.5, N, n * n);
}

fn run(series: u32, k: Params) {
  let n = k.n;
  let p = k.p;
  let square = vec3u(n, n, n);
  let w = workOf(k, series);
  let r = k.r + series * n;
  let N = k.N + series * n * n;
  let smoothed = w.spare2;
  if (k.end == k.count) {
    clear(r, n);
    clear(N, n * n);
    clear(scoreOf(k, 0u, series, 0u), arena[k.scoreSteps + 1u]);
  }

  for (var later = k.end; later > k.first; later--) {
    let t = later - 1u;
    let now = series * k.count + t;
    let cov = k.cov + now * n * n;
    copyValues(smoothed, k.mean + now * n, n);
    if (later < k.count) {
      // Back through the prediction of the next time.
      let A = k.A + place(k, SLOT_A, series, later);
      addScaled(scoreOf(k, SLOT_B, series, later), 1.0, r, n);
      addCovarianceScore(scoreOf(k, SLOT_Q, series, later), r, N, n);
      multiply(w.v, A, r, vec3u(n, n, 1u), LEFT_TRANSPOSED);
      accumulate(smoothed, 1.0, cov, w.v, vec3u(n, n, 1u), PLAIN);
      multiply(w.spare, N, A, square, PLAIN);
      accumulate(scoreOf(k, SLOT_A, series, later), 1.0, r, smoothed, vec3u(n, 1u, n), PLAIN);
      accumulate(scoreOf(k, SLOT_A, series, later), -1.0, w.spare, cov, square, PLAIN);
      copyValues(r, w.v, n);
      multiply(N, A, w.spare, square, LEFT_TRANSPOSED);
    }

    // Back through the update: u = S⁻¹ v − Kᵀ r takes the place of v, and S⁻¹ that of R.
    _ = findGain(k, w, series, t, k.predictedMean + now * n, k.predictedCov + now * n * n);
    solveFactored(w.S, w.v, p, 1u);
    accumulate(w.v, -1.0, w.K, r, vec3u(p, n, 1u), LEFT_TRANSPOSED);
    clear(w.R, p * p);
    for (var i = 0u; i < p; i++) { store(w.R + i * p + i, load(k.mask + place(k, SLOT_MASK, series, t) + i)); }
    solveFactored(w.S, w.R, p, p);
    addScaled(scoreOf(k, SLOT_D, series, t), 1.0, w.v, p);

    let gainTimesN = w.spare;
    multiply(gainTimesN, w.K, N, vec3u(p, n, n), LEFT_TRANSPOSED);
    let toR = scoreOf(k, SLOT_R, series, t);
    addCovarianceScore(toR, w.v, w.R, p);
    accumulate(toR, -0.5, gainTimesN, w.K, vec3u(p, n, p), PLAIN);
    let toH = scoreOf(k, SLOT_H, series, t);
    accumulate(toH, 1.0, w.v, smoothed, vec3u(p, 1u, n), PLAIN);
    accumulate(toH, 1.0, gainTimesN, cov, vec3u(p, n, n), PLAIN);
    for (var i = 0u; i < p * n; i++) { addTo(toH + i, -load(w.K + i % n * p + i / n)); }

    accumulate(r, 1.0, w.H, w.v, vec3u(n, p, 1u), LEFT_TRANSPOSED);
    multiply(w.spare, N, w.J, square, PLAIN);
    multiply(N, w.J, w.spare, square, LEFT_TRANSPOSED);
    multiply(w.spare, w.R, w.H, vec3u(p, p, n), PLAIN);
    accumulate(N, 1.0, w.H, w.spare, vec3u(n, p, n), LEFT_TRANSPOSED);
  }
}
