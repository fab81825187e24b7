// Stretches of the series, as the inference network and the bound read them.
import { mul, permuteAxes, slice, sub, type Tensor } from '../../../engine';
import { interpolated, type Block, type Recorded } from '../recorded';

/** Each is [time, features, windows]. */
export type Windows = {
  /** What the network reads: the readings, a 1 for each that is missing, and the controls. */
  inputs: Tensor;
  y: Tensor;
  mask: Tensor;
  controls: Tensor;
  /** 0 past the end of a window that is cut short. */
  isPresent: Tensor;
};

/** A row holds the network's inputs, and then a 1. A straight line stands in for missing readings. */
export function tableOf(recorded: Recorded): Block {
  const { rows, mask, controls } = recorded;
  const parts = [interpolated(recorded), { ...mask, values: mask.values.map((one) => 1 - one) }, controls];
  const width = 2 * mask.width + controls.width + 1;
  const values = new Float64Array(rows * width).fill(1);
  let offset = 0;
  for (const part of parts) {
    for (let row = 0; row < rows; row++)
      values.set(part.values.subarray(row * part.width, (row + 1) * part.width), row * width + offset);
    offset += part.width;
  }
  return { values, width };
}

/** [windows, time, features] as [time, features, windows]. */
export function timeFirst(cut: Tensor): Tensor {
  return permuteAxes(cut, [1, 2, 0]);
}

/** From windows of that table, [windows, time, width], with zeros past their ends. */
export function windowsOf(cut: Tensor, targets: number): Windows {
  const all = timeFirst(cut);
  const last = all.shape[1] - 1;
  const part = (from: number, to: number): Tensor => slice(all, from, to, 1);
  const isPresent = part(last, last + 1);
  return {
    inputs: part(0, last),
    y: part(0, targets),
    mask: mul(sub(1, part(targets, 2 * targets)), isPresent),
    controls: part(2 * targets, last),
    isPresent,
  };
}
