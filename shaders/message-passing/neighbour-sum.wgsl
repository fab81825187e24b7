// Shared by both passes over balanced rows: Σ_j A_ij s_j x_j for a segment of row i and one column of x.
// A thread walks at most SEGMENT entries. The rest of a long row is cut into segments that
// row-segments.wgsl sums beforehand, so one hub does not hold up its whole workgroup.
// With several heads, each entry has a value for each, and a head serves an equal run of x's columns.
const SEGMENT = 32u;

fn sumSegment(p: Params, row: u32, segment: u32, lane: u32) -> f32 {
  let start = arena[p.rowStart + row] + segment * SEGMENT;
  let end = min(start + SEGMENT, arena[p.rowStart + row + 1u]);
  let head = lane / (p.width / p.heads);
  var total = 0.0;
  for (var entry = start; entry < end; entry++) {
    let j = arena[p.column + entry];
    var weight = load(p.values + entry * p.heads + head);
    if (p.isScaled == 1u) { weight *= load(p.sourceScale + j); }
    total += weight * load(p.x + j * p.width + lane);
  }
  return total;
}
