import { expect, test } from 'vitest';
import { expectClose } from '../../../test/numeric';
import { momentsOf } from '../statistics';
import { advected, advection, PAPER_ADVECTION } from './simulate-advection';

const SIDE = 30;
const at = (x, y) => ((y + SIDE) % SIDE) * SIDE + ((x + SIDE) % SIDE);
const fieldOf = (value) => Array.from({ length: SIDE * SIDE }, (_, site) => value(site));

test('F keeps a constant, and has the known stencil', () => {
  const ones = fieldOf(() => 1);
  expectClose(advected(ones, SIDE), ones, 1e-12);
  // The response at −n to an impulse at 0 is the weight at the offset n.
  const response = advected(
    fieldOf((site) => Number(site === 0)),
    SIDE,
  );
  expectClose(
    [at(0, 0), at(-1, 0), at(0, 1), at(1, 0), at(0, -1)].map((site) => response[site]),
    [0.386215, 0.302698, 0.302698, -0.264861, -0.264861],
    1e-6,
  );
});

test('810 cells are hidden, and S_0 and S whiten the innovations', () => {
  const { split, states } = advection(PAPER_ADVECTION);
  expect(split.heldOut).toHaveLength(810);
  const frame = (k) => states.slice(k * SIDE * SIDE, (k + 1) * SIDE * SIDE);
  const whitened = (h, c) =>
    fieldOf((site) => {
      const [x, y] = [site % SIDE, Math.floor(site / SIDE)];
      return c * h[site] - h[at(x + 1, y)] - h[at(x - 1, y)] - h[at(x, y + 1)] - h[at(x, y - 1)];
    });
  const carried = advected(frame(6), SIDE);
  const innovation = frame(7).map((value, site) => value - carried[site]);
  expectClose([momentsOf(whitened(frame(0), 4)).sd, momentsOf(whitened(innovation, 10)).sd], [1, 1], 0.08);
  expectClose(momentsOf(frame(0)).mean, 0, 1e-10);
});
