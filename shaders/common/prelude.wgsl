// Placed before every kernel. A kernel declares `struct Params` and `fn run(i: u32, p: Params)`, which is called
// once for each of its threads. One that needs barriers declares `fn runGroup(i: u32, lane: u32, p: Params)`, which
// all 64 lanes of a workgroup call together. All tensors live in one arena; a parameter that names a tensor is its offset.
// A comment "Writes:" names the only parameters that a kernel writes through, so that it may run beside others.
//
// A dispatch serves several independent launches, each with its own workgroups. src/engine/webgpu/entry.ts
// adds LANES, and `serve`, which does a workgroup's share.

// Words, not floats: a float load may flush or rewrite the bits of an index or a key.
@group(0) @binding(1) var<storage, read_write> arena: array<u32>;

fn load(at: u32) -> f32 { return bitcast<f32>(arena[at]); }
fn store(at: u32, value: f32) { arena[at] = bitcast<u32>(value); }

@compute @workgroup_size(LANES)
fn main(
  @builtin(workgroup_id) id: vec3u,
  @builtin(num_workgroups) grid: vec3u,
  @builtin(local_invocation_index) lane: u32,
) {
  // Never true. Each access is clamped to this length, and asking here spares a division in every loop below.
  if (arrayLength(&arena) == 0u) { return; }
  serve(id.y * grid.x + id.x, lane); // the grid folds into y past 65535 workgroups
}
