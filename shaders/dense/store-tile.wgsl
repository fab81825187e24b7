// Shared by the matrix products: stores as much of a 4 x 4 tile as lies within the result.
fn storeTileRow(at: u32, room: u32, values: vec4f) {
  store(at, values.x);
  if (room > 1u) { store(at + 1u, values.y); }
  if (room > 2u) { store(at + 2u, values.z); }
  if (room > 3u) { store(at + 3u, values.w); }
}

fn storeTile(p: Params, batch: u32, row: u32, column: u32, tile: mat4x4f) {
  let at = p.product + (batch * p.rows + row) * p.columns + column;
  let room = p.columns - column;
  storeTileRow(at, room, tile[0]);
  if (row + 1u < p.rows) { storeTileRow(at + p.columns, room, tile[1]); }
  if (row + 2u < p.rows) { storeTileRow(at + 2u * p.columns, room, tile[2]); }
  if (row + 3u < p.rows) { storeTileRow(at + 3u * p.columns, room, tile[3]); }
}
