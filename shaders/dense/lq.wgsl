// A = L Q by Householder reflections, for A with at least as many columns as rows. One thread per matrix.
// Row i of `work` ends up holding reflection i as v, with H = I − v vᵀ.
struct Params { a: u32, lower: u32, q: u32, work: u32, rows: u32, columns: u32, needsQ: u32 }

fn reflectRow(x: u32, v: u32, count: u32) {
  addScaled(x, -inner(x, v, count), v, count);
}

fn run(i: u32, p: Params) {
  let size = p.rows * p.columns;
  let work = p.work + i * size;
  let L = p.lower + i * p.rows * p.rows;
  let Q = p.q + i * size;
  copyValues(work, p.a + i * size, size);
  clear(L, p.rows * p.rows);

  for (var r = 0u; r < p.rows; r++) {
    let v = work + r * p.columns + r;
    let count = p.columns - r;
    let norm = sqrt(inner(v, v, count));
    let first = load(v);
    // The reflection maps the row to −flip · norm; flipping that column again leaves the diagonal positive.
    let flip = select(-1.0, 1.0, first > 0.0);
    addTo(v, flip * norm);
    let scale = over(1.0, sqrt(norm) * sqrt(norm + abs(first)));
    for (var k = 0u; k < count; k++) { store(v + k, load(v + k) * scale); }
    store(L + r * p.rows + r, norm);
    for (var below = r + 1u; below < p.rows; below++) {
      let x = work + below * p.columns + r;
      reflectRow(x, v, count);
      store(L + below * p.rows + r, -flip * load(x));
    }
    if (p.needsQ == 0u) { continue; }
    clear(Q + r * p.columns, p.columns);
    store(Q + r * p.columns + r, -flip);
    for (var left = r + 1u; left > 0u; left--) {
      let k = left - 1u;
      reflectRow(Q + r * p.columns + k, work + k * p.columns + k, p.columns - k);
    }
  }
}
