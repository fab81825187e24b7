// Plants that move in a plane, for the live view of the online methods.
import type { Draws, Plant } from './plants';

type Motion = Pick<Plant, 'outputs' | 'start' | 'step' | 'read' | 'reverse'>;

export const CAR = { dt: 0.1, noiseVariance: 0.25 };

function planar(velocity: (x: number, y: number) => [number, number]): Motion {
  return {
    outputs: ['x', 'y'],
    // The last entry is the sense of rotation.
    start: [1, 0, 1],
    step([x, y, sense], _, random) {
      const [dx, dy] = velocity(x, sense * y);
      return [x + dx + 0.01 * random.normal(), y + sense * dy + 0.01 * random.normal(), sense];
    },
    read: ([x, y]) => [x, y],
    reverse: ([x, y, sense]) => [x, y, -sense],
  };
}

export const orbit = planar((x, y) => [0.15 * y, 0.15 * (0.6 * (1 - x * x) * y - x) - 0.02 * y]);

export const loops = planar((x, y) => {
  const pull = 0.15 * (1.6 + 0.3 * Math.cos(3 * Math.atan2(y, x)) - Math.hypot(x, y));
  return [pull * x - 0.16 * y, pull * y + 0.16 * x];
});

/** White noise in the acceleration, integrated over one step. */
function accelerated(position: number, speed: number, random: Draws): [number, number] {
  const { dt } = CAR;
  const kick = Math.sqrt(dt) * random.normal();
  return [position + dt * (speed + kick / 2) + Math.sqrt(dt ** 3 / 12) * random.normal(), speed + kick];
}

export const car: Motion = {
  outputs: ['east', 'north', 'east speed', 'north speed'],
  start: [0, 0, 1, -1],
  step([east, north, eastSpeed, northSpeed], _, random) {
    const [one, other] = [accelerated(east, eastSpeed, random), accelerated(north, northSpeed, random)];
    return [one[0], other[0], one[1], other[1]];
  },
  read: (state) => state,
  reverse: (state) => state.map((value, i) => (i < 2 ? value : -value)),
};

/** The Kalman filter that knows the car's equations. Its two axes share one covariance [a b; b c]. */
export function carFilter(noiseVariance: number): (reading: readonly number[]) => number[] {
  const { dt } = CAR;
  let [mean, a, b, c] = [[0, 0, 0, 0], 1, 0, 1];
  return (reading) => {
    [a, b, c] = [a + 2 * dt * b + dt * dt * c + dt ** 3 / 3, b + dt * c + dt ** 2 / 2, c + dt];
    const predicted = mean.map((value, i) => (i < 2 ? value + dt * mean[i + 2] : value));
    const determinant = (a + noiseVariance) * (c + noiseVariance) - b * b;
    // With every state read under equal noise, the gain is symmetric and the new covariance is R times it.
    const gain = [a * (c + noiseVariance) - b * b, b * noiseVariance, c * (a + noiseVariance) - b * b].map(
      (value) => value / determinant,
    );
    const error = (i: number): number => reading[i] - predicted[i];
    mean = predicted.map(
      (value, i) => value + gain[i >> 1] * error(i % 2) + gain[(i >> 1) + 1] * error((i % 2) + 2),
    );
    [a, b, c] = gain.map((value) => value * noiseVariance);
    return mean;
  };
}
