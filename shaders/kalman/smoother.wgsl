// The Rauch–Tung–Striebel smoother, backward over times first..end. One thread per series.
// `cross` at time t is Cov(x_{t+1}, x_t | all y), and 0 at the last time.
struct Params {
  A: u32, b: u32, Q: u32, H: u32, d: u32, R: u32, y: u32, mask: u32, m1: u32, P1: u32, steps: u32,
  predictedMean: u32, predictedCov: u32, mean: u32, cov: u32,
  work: u32, workSize: u32, n: u32, p: u32, count: u32, first: u32, end: u32,
  smoothedMean: u32, smoothedCov: u32, cross: u32,
}

fn run(series: u32, k: Params) {
  let n = k.n;
  let square = vec3u(n, n, n);
  let w = workOf(k, series);
  for (var later = k.end; later > k.first; later--) {
    let now = series * k.count + later - 1u;
    let cov = k.cov + now * n * n;
    let smoothedMean = k.smoothedMean + now * n;
    let smoothedCov = k.smoothedCov + now * n * n;
    copyValues(smoothedMean, k.mean + now * n, n);
    if (later == k.count) {
      copyValues(smoothedCov, cov, n * n);
      clear(k.cross + now * n * n, n * n);
      continue;
    }

    // G = P Aᵀ (P⁻)⁻¹, by a factor that tolerates a singular P⁻.
    let A = k.A + place(k, SLOT_A, series, later);
    copyValues(w.S, k.predictedCov + (now + 1u) * n * n, n * n);
    _ = factor(w.S, n);
    multiply(w.K, cov, A, square, RIGHT_TRANSPOSED);
    solveFactored(w.S, w.K, n, n);
    copyValues(w.v, smoothedMean + n, n);
    addScaled(w.v, -1.0, k.predictedMean + (now + 1u) * n, n);
    accumulate(smoothedMean, 1.0, w.K, w.v, vec3u(n, n, 1u), PLAIN);

    // (I − G A) P (I − G A)ᵀ + G (Q + Ps) Gᵀ is a sum of positive terms, so nothing cancels.
    setIdentity(w.J, n);
    accumulate(w.J, -1.0, w.K, A, square, PLAIN);
    multiply(w.spare, w.J, cov, square, PLAIN);
    multiply(smoothedCov, w.spare, w.J, square, RIGHT_TRANSPOSED);
    multiply(k.cross + now * n * n, smoothedCov + n * n, w.K, square, RIGHT_TRANSPOSED);
    multiply(w.spare, k.Q + place(k, SLOT_Q, series, later), w.K, square, RIGHT_TRANSPOSED);
    addScaled(w.spare, 1.0, k.cross + now * n * n, n * n);
    accumulate(smoothedCov, 1.0, w.K, w.spare, square, PLAIN);
    symmetrise(smoothedCov, n);
  }
}
