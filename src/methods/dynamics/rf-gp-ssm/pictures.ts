import type { Frame, Picture } from '../../../tasks/pictures';
import type { RfSettings } from '.';
import { widthsOf } from './state';

export function picturesOf(extra: Record<string, Float64Array>, settings: RfSettings): Picture[] {
  const { members: count, fusionWindow: window } = settings;
  const [weights, logLengths, founders] = [0, 1, 2].map((k) =>
    extra.members.subarray(k * count, (k + 1) * count),
  );
  const order = [...weights.keys()].toSorted((a, b) => logLengths[a] - logLengths[b]);
  const [x, y] = [order.map((member) => logLengths[member]), order.map((member) => weights[member])];
  const ago = Array.from({ length: window }, (_, i) => i + 1 - window);
  const paths = widthsOf(settings).map((width, l): Frame => ({
    label: String(l + 1),
    layers: Array.from({ length: width }, (_, d) => ({
      label: `state ${d + 1}`,
      x: ago,
      y: extra[`layer${l + 1}`].subarray(d * window, (d + 1) * window),
      tone: d,
    })),
  }));
  const members = [...founders.keys()];
  return [
    {
      title: 'Fused states',
      xLabel: 'samples ago',
      yLabel: 'in the best member’s coordinates',
      frames: paths,
      slider: 'Layer',
    },
    {
      title: 'The members',
      xLabel: 'log₁₀ length scale',
      yLabel: 'weight',
      frames: [
        {
          layers: [
            { x, y: y.map(() => 0), tips: [x, y] },
            { x, y, style: 'dots' },
          ],
        },
      ],
    },
    {
      title: 'Keep and drop',
      xLabel: 'member',
      yLabel: 'founder',
      caption: `Each member descends from one of the first ${count}, of which ${new Set(founders).size} still have a line.`,
      frames: [
        {
          layers: [
            { x: members, y: members, style: 'faint', tone: 'data' },
            { x: members, y: founders, style: 'dots' },
          ],
        },
      ],
    },
  ];
}
