// The partial sums of long rows. One thread per segment and column of x.
// Writes: partials
struct Params {
  rowStart: u32, column: u32, values: u32, segmentStart: u32, partials: u32,
  x: u32, width: u32, heads: u32, sourceScale: u32, isScaled: u32,
  segmentRow: u32,
}

fn run(i: u32, p: Params) {
  let segment = i / p.width;
  let row = arena[p.segmentRow + segment];
  let place = segment - arena[p.segmentStart + row] + 1u;
  store(p.partials + i, sumSegment(p, row, place, i - segment * p.width));
}
