import { dot } from '../../../data/vectors';
import type { View } from '../../../data/views/view';
import type { Picture } from '../../../tasks/pictures';
import { DEPTH } from '../latents';

const POWER_STEPS = 100;

/** The two orthogonal directions that keep most of the points' inner products, by power iteration. */
export function leadingAxes(points: readonly number[][]): number[][] {
  const gram = points[0].map((_, k) =>
    points[0].map((__, l) => points.reduce((total, point) => total + point[k] * point[l], 0)),
  );
  const axes: number[][] = [];
  while (axes.length < 2) {
    let axis = gram.map((_, k) => Math.cos(k + axes.length));
    for (let step = 0; step < POWER_STEPS; step++) {
      const grown = gram.map((row) => dot(row, axis));
      const rest = grown.map((value, k) => value - (axes[0] ? dot(grown, axes[0]) * axes[0][k] : 0));
      const length = Math.hypot(...rest) || 1;
      axis = rest.map((value) => value / length);
    }
    axes.push(axis);
  }
  return axes;
}

/** `means` holds E U for each view. */
export function commonSpace(views: readonly View[], means: readonly Float64Array[]): Picture {
  const points = views.map(({ features }, v) =>
    features.map((_, i) => [...means[v].subarray(i * DEPTH, (i + 1) * DEPTH)]),
  );
  const axes = leadingAxes(points.flat());
  const layers = points.map((own, v) => {
    const [x, y] = axes.map((axis) => own.map((point) => dot(point, axis)));
    return { label: views[v].name, x, y, style: 'dots' as const, tone: v };
  });
  return {
    title: 'Both views in one space',
    xLabel: 'First axis of U',
    yLabel: 'Second axis of U',
    caption: `Each dot is a feature, on the two leading axes of ${DEPTH}. Features that lie in the same direction from the origin are likely to be linked.`,
    frames: [{ layers }],
    isMain: true,
  };
}
