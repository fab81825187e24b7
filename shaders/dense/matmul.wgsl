// Batched matrix product. One thread keeps a 4 x 4 tile of the result in registers.
struct Params { a: u32, b: u32, product: u32, rows: u32, depth: u32, columns: u32, aStep: u32, bStep: u32 }

fn load4(at: vec4u) -> vec4f {
  return vec4f(load(at.x), load(at.y), load(at.z), load(at.w));
}

fn run(i: u32, p: Params) {
  let across = (p.columns + 3u) / 4u;
  let down = (p.rows + 3u) / 4u;
  let batch = i / (across * down);
  // Past an edge, the tile repeats its last row or column.
  let rows = min(vec4u(i / across % down * 4u) + vec4u(0u, 1u, 2u, 3u), vec4u(p.rows - 1u));
  let columns = min(vec4u(i % across * 4u) + vec4u(0u, 1u, 2u, 3u), vec4u(p.columns - 1u));

  var tile = mat4x4f();
  for (var k = 0u; k < p.depth; k++) {
    let a = load4(p.a + batch * p.aStep + rows * p.depth + k);
    let b = load4(p.b + batch * p.bStep + k * p.columns + columns);
    tile += mat4x4f(a.x * b, a.y * b, a.z * b, a.w * b);
  }
  for (var r = 0u; r < 4u; r++) {
    for (var c = 0u; c < 4u; c++) {
      store(p.product + (batch * p.rows + rows[r]) * p.columns + columns[c], tile[r][c]);
    }
  }
}
