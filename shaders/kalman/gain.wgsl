// What the Kalman kernels share: where a model's arrays are, and the gain of one update.

// The model's arrays, in the order of the table `steps`, which holds a step per series and per time for each.
const SLOT_A = 0u;
const SLOT_B = 1u;
const SLOT_Q = 2u;
const SLOT_H = 3u;
const SLOT_D = 4u;
const SLOT_R = 5u;
const SLOT_Y = 6u;
const SLOT_MASK = 7u;
const SLOT_M1 = 8u;
const SLOT_P1 = 9u;

fn place(k: Params, slot: u32, series: u32, t: u32) -> u32 {
  return arena[k.steps + 2u * slot] * series + arena[k.steps + 2u * slot + 1u] * t;
}

// H and R with the gaps masked, the factor of S, the gain K, J = I − K H, the innovation v, and spare room.
struct Work { H: u32, R: u32, S: u32, K: u32, J: u32, v: u32, spare: u32, spare2: u32 }

fn workOf(k: Params, series: u32) -> Work {
  let start = k.work + series * k.workSize;
  let size = max(k.n, k.p) * max(k.n, k.p);
  return Work(start, start + size, start + 2u * size, start + 3u * size, start + 4u * size,
    start + 5u * size, start + 6u * size, start + 7u * size);
}

// A missing entry becomes a zero row of H with unit noise. Returns whether S is positive definite.
fn findGain(k: Params, w: Work, series: u32, t: u32, mean: u32, cov: u32) -> bool {
  let n = k.n;
  let p = k.p;
  let mask = k.mask + place(k, SLOT_MASK, series, t);
  copyValues(w.H, k.H + place(k, SLOT_H, series, t), p * n);
  copyValues(w.R, k.R + place(k, SLOT_R, series, t), p * p);
  for (var i = 0u; i < p; i++) {
    if (load(mask + i) != 0.0) {
      let expected = load(k.d + place(k, SLOT_D, series, t) + i) + inner(w.H + i * n, mean, n);
      store(w.v + i, load(k.y + place(k, SLOT_Y, series, t) + i) - expected);
      continue;
    }
    store(w.v + i, 0.0);
    clear(w.H + i * n, n);
    for (var j = 0u; j < p; j++) {
      store(w.R + i * p + j, f32(i == j));
      store(w.R + j * p + i, f32(i == j));
    }
  }
  multiply(w.K, cov, w.H, vec3u(n, n, p), RIGHT_TRANSPOSED);
  copyValues(w.S, w.R, p * p);
  accumulate(w.S, 1.0, w.H, w.K, vec3u(p, n, p), PLAIN);
  let isPositive = factor(w.S, p);
  solveFactored(w.S, w.K, p, n);
  setIdentity(w.J, n);
  accumulate(w.J, -1.0, w.K, w.H, vec3u(n, p, n), PLAIN);
  return isPositive;
}
