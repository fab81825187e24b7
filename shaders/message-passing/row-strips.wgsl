// One thread sums a whole row for a strip of STRIP columns in registers, so it reads each entry once for all of them.
// A line with a dollar sign is written out for each column of the strip, with its number in place of the sign.
fn run(i: u32, p: Params) {
  let headWidth = p.width / p.heads;
  let strips = (headWidth + STRIP - 1u) / STRIP;
  let rowAndHead = i / strips;
  let rank = rowAndHead / p.heads;
  let head = rowAndHead - rank * p.heads;
  let row = arena[p.rowOrder + rank];
  // The last strip of a head is shifted back to fit, and leaves the columns that it shares to its neighbour.
  let own = head * headWidth + (i - rowAndHead * strips) * STRIP;
  let first = min(own, (head + 1u) * headWidth - STRIP);

  var total$ = 0.0;
  var entry = arena[p.rowStart + row];
  let end = arena[p.rowStart + row + 1u];
  while (entry < end) {
    // Short runs keep the float32 sum of a hub accurate.
    var part$ = 0.0;
    for (let stop = min(entry + 32u, end); entry < stop; entry++) {
      let j = arena[p.column + entry];
      var weight = load(p.values + entry * p.heads + head);
      if (p.isScaled == 1u) { weight *= load(p.sourceScale + j); }
      let source = p.x + j * p.width + first;
      part$ += weight * load(source + $u);
    }
    total$ += part$;
  }
  let scales = scalesOf(p, row);
  if (first + $u >= own) { finish(p, scales, row * p.width + first + $u, total$); }
}
