// Row-major matrix algebra that one thread does alone, on offsets into the arena.
// Private arrays would limit the size, so all working memory is in the arena too.

const PLAIN = 0u;
const LEFT_TRANSPOSED = 1u;
const RIGHT_TRANSPOSED = 2u;
const EPSILON = 1.2e-7;

fn addTo(at: u32, value: f32) { store(at, load(at) + value); }

fn clear(x: u32, count: u32) {
  for (var i = 0u; i < count; i++) { arena[x + i] = 0u; }
}

fn copyValues(destination: u32, source: u32, count: u32) {
  for (var i = 0u; i < count; i++) { arena[destination + i] = arena[source + i]; }
}

fn setIdentity(x: u32, n: u32) {
  clear(x, n * n);
  for (var i = 0u; i < n; i++) { store(x + i * n + i, 1.0); }
}

fn inner(a: u32, b: u32, count: u32) -> f32 {
  var total = 0.0;
  for (var i = 0u; i < count; i++) { total += load(a + i) * load(b + i); }
  return total;
}

fn addScaled(y: u32, scale: f32, x: u32, count: u32) {
  for (var i = 0u; i < count; i++) { addTo(y + i, scale * load(x + i)); }
}

// result += scale · a b, where `size` is (rows, depth, columns) and `form` may transpose one factor.
fn accumulate(result: u32, scale: f32, a: u32, b: u32, size: vec3u, form: u32) {
  let aStep = select(vec2u(size.y, 1u), vec2u(1u, size.x), form == LEFT_TRANSPOSED);
  let bStep = select(vec2u(size.z, 1u), vec2u(1u, size.y), form == RIGHT_TRANSPOSED);
  for (var i = 0u; i < size.x; i++) {
    for (var j = 0u; j < size.z; j++) {
      var total = 0.0;
      for (var k = 0u; k < size.y; k++) {
        total += load(a + i * aStep.x + k * aStep.y) * load(b + k * bStep.x + j * bStep.y);
      }
      addTo(result + i * size.z + j, scale * total);
    }
  }
}

fn multiply(result: u32, a: u32, b: u32, size: vec3u, form: u32) {
  clear(result, size.x * size.z);
  accumulate(result, 1.0, a, b, size, form);
}

fn symmetrise(x: u32, n: u32) {
  for (var i = 0u; i < n; i++) {
    for (var j = 0u; j < i; j++) {
      let middle = 0.5 * (load(x + i * n + j) + load(x + j * n + i));
      store(x + i * n + j, middle);
      store(x + j * n + i, middle);
    }
  }
}

// Division by a pivot. A pivot that is not positive marks a direction without variance.
fn over(value: f32, pivot: f32) -> f32 {
  return select(0.0, value / pivot, pivot > 0.0);
}

// Cholesky in place, from the lower triangle. A pivot lost in rounding becomes 0, and a clearly
// negative one −1. Returns whether all were positive.
fn factor(L: u32, n: u32) -> bool {
  var isPositive = true;
  for (var i = 0u; i < n; i++) {
    let row = L + i * n;
    for (var j = 0u; j < i; j++) {
      store(row + j, over(load(row + j) - inner(row, L + j * n, j), load(L + j * n + j)));
    }
    let size = abs(load(row + i));
    let pivot = load(row + i) - inner(row, row, i);
    let isSound = pivot > 4.0 * EPSILON * size;
    store(row + i, select(select(0.0, -1.0, pivot < -sqrt(EPSILON) * size), sqrt(abs(pivot)), isSound));
    isPositive = isPositive && isSound;
    clear(row + i + 1u, n - i - 1u);
  }
  return isPositive;
}

// x ← L⁻¹ x
fn solveLower(L: u32, x: u32, n: u32) {
  for (var i = 0u; i < n; i++) { store(x + i, over(load(x + i) - inner(L + i * n, x, i), load(L + i * n + i))); }
}

// x ← (L Lᵀ)⁻¹ x, for each of `count` vectors that lie one after another.
fn solveFactored(L: u32, vectors: u32, n: u32, count: u32) {
  for (var x = vectors; x < vectors + count * n; x += n) {
    solveLower(L, x, n);
    for (var left = n; left > 0u; left--) {
      let i = left - 1u;
      store(x + i, over(load(x + i), load(L + i * n + i)));
      addScaled(x, -load(x + i), L + i * n, i);
    }
  }
}

// log det (L Lᵀ)
fn factoredLogDet(L: u32, n: u32) -> f32 {
  var total = 0.0;
  for (var i = 0u; i < n; i++) { total += 2.0 * log(max(load(L + i * n + i), 1e-30)); }
  return total;
}
