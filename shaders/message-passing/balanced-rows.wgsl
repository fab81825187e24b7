// One thread per output: it sums the first segment of its row, and adds what row-segments.wgsl found for the rest.
fn run(i: u32, p: Params) {
  let row = i / p.width;
  let lane = i - row * p.width;
  var total = sumSegment(p, row, 0u, lane);
  let end = arena[p.segmentStart + row + 1u];
  for (var segment = arena[p.segmentStart + row]; segment < end; segment++) {
    total += load(p.partials + segment * p.width + lane);
  }
  finish(p, scalesOf(p, row), i, total);
}
