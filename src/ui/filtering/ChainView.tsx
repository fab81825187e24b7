import { dot, line } from '@observablehq/plot';
import { extent, range } from 'd3';
import { useState, type ReactNode } from 'react';
import type { StateSpaceModel } from '../../data/model/model';
import type { RowEstimate } from '../../tasks/filtering/types';
import { Slider } from '../controls/Slider';
import { Chart, type Key } from '../views/Chart';
import { COMPONENT_COLOURS, NO_VALUE } from '../views/colours';
import { LineChart } from '../views/LineChart';

type Point = [number, number];

const [JOINT, PAST, PRESENT] = COMPONENT_COLOURS;
const KEYS: Key[] = [
  { label: 'joint draw', colour: JOINT },
  { label: 'new past', colour: PAST, symbol: '●' },
  { label: 'leapfrog', colour: PRESENT },
];

/** The first iterations of one row's chain, in the first plane. A rejected leapfrog is dashed. */
export function ChainView({
  model: { planes, states },
  chain: { accepted, visits },
}: {
  model: StateSpaceModel;
  chain: NonNullable<RowEstimate['chain']>;
}): ReactNode {
  const count = accepted.length / 3;
  const [chosen, setChosen] = useState(7);
  const shown = Math.min(chosen, count - 1);
  const points = visits.length / (count * 2 * planes.length);
  const iterations = range(count).map((i) => {
    const path = range(points).map((k): Point => [
      visits[2 * planes.length * (i * points + k)],
      visits[2 * planes.length * (i * points + k) + 1],
    ]);
    const [tookJoint, tookPast, tookPresent] = accepted.subarray(3 * i);
    return { path, tookJoint, tookPast, tookPresent, end: path[tookPresent ? points - 1 : 0] };
  });
  const ends = iterations.map(({ end }) => end);
  const marks = [
    dot(ends, { fill: NO_VALUE, r: 2.5 }),
    iterations.slice(0, shown + 1).map(({ path, tookJoint, tookPast, tookPresent }, i) => {
      const fading = { opacity: Math.max(0.12, 0.7 ** (shown - i)), clip: true };
      return [
        tookJoint && i > 0 ? line([ends[i - 1], path[0]], { stroke: JOINT, ...fading }) : undefined,
        tookPast ? dot([path[0]], { fill: PAST, r: 3, ...fading }) : undefined,
        line(path, { stroke: PRESENT, strokeDasharray: tookPresent ? undefined : '3 3', ...fading }),
      ];
    }),
    dot([ends[shown]], { fill: 'currentColor', r: 3 }),
  ];
  const [x, y] = planes[0].map((state, axis) => ({
    label: states[state],
    domain: extent(ends, (end) => end[axis]),
    inset: 8,
    ticks: 3,
  }));
  return (
    <>
      <div>
        <Chart
          title="The chain at this time"
          keys={KEYS}
          options={() => ({ x, y, marks })}
          toTable={() => ({ header: [x.label, y.label], rows: ends })}
        />
        <Slider
          label="Iteration"
          value={shown}
          last={count - 1}
          shown={String(shown + 1)}
          onChange={setChosen}
        />
      </div>
      <LineChart
        title="Its trace"
        points={ends.map(([value], i) => [i + 1, value])}
        x={{ label: 'iteration' }}
        y={{ label: x.label }}
      />
    </>
  );
}
