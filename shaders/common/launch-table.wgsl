// Finds the launch that a workgroup belongs to, among any number. src/engine/webgpu/entry.ts adds `runKernel`.

// The number of launches; then for each its first workgroup, its threads, the threads that one workgroup
// serves, its kernel, and where its parameters lie in this array.
@group(0) @binding(0) var<storage, read> launches: array<u32>;

fn serve(group: u32, lane: u32) {
  var low = 0u;
  var high = launches[0];
  while (high - low > 1u) {
    let middle = (low + high) >> 1u;
    if (group < launches[1u + 5u * middle]) { high = middle; } else { low = middle; }
  }
  let at = 1u + 5u * low;
  let span = launches[at + 2u];
  let first = (group - launches[at]) * span;
  runKernel(launches[at + 3u], launches[at + 4u], first, min(first + span, launches[at + 1u]), lane);
}
