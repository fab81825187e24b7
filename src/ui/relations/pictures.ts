import type { TwoViews } from '../../data/views/two-views';
import type { Picture } from '../../tasks/pictures';
import type { RelationResult } from '../../tasks/relations/types';
import { curvesOf, type Contender } from '../cells/contenders';

export function heatMaps(
  { views: [first, second] }: TwoViews,
  contenders: readonly Contender<RelationResult>[],
): Picture[] {
  const frames = contenders.flatMap(({ title, result }) =>
    result
      ? [
          {
            label: title,
            matrix: { values: result.p, columns: second.features.length, label: 'probability' },
          },
        ]
      : [],
  );
  // A picture opens on its last frame.
  return frames.length > 0
    ? [
        {
          title: 'Link probabilities',
          xLabel: `feature of ${second.name}`,
          yLabel: `feature of ${first.name}`,
          slider: 'Method',
          frames: frames.toReversed(),
        },
      ]
    : [];
}

export function tradeOffs(contenders: readonly Contender<RelationResult>[]): Picture[] {
  const chance = curvesOf(contenders, ({ tradeOff }) => tradeOff && { x: tradeOff.x, y: tradeOff.chance });
  if (chance.length === 0) return [];
  const layers = [
    ...curvesOf(contenders, ({ tradeOff }) => tradeOff),
    ...chance.map(({ x, y, tone }) => ({ x, y, tone, style: 'dashed' as const })),
  ];
  return [
    {
      title: 'Found against spared',
      xLabel: 'negative accuracy',
      yLabel: 'positive accuracy',
      caption: 'Each dashed line is what guessing would find with as many links in the same rows.',
      frames: [{ layers }],
    },
  ];
}
