import type { Picture } from '../../tasks/pictures';
import type { Curve } from '../../tasks/ranking';
import { curvesOf, type Contender } from '../cells/contenders';

/** None until some contender has been scored. */
export function rocPictures(
  contenders: readonly Contender<{ roc?: Curve }>[],
  labels = { xLabel: 'share of other pairs let through', yLabel: 'share of links found' },
): Picture[] {
  const curves = curvesOf(contenders, ({ roc }) => roc);
  if (curves.length === 0) return [];
  return [
    {
      title: 'ROC',
      ...labels,
      frames: [
        { layers: [{ label: 'chance', x: [0, 1], y: [0, 1], style: 'dashed', tone: 'data' }, ...curves] },
      ],
    },
  ];
}
