// The terms of the bound and the constraint, over the steps of training.
import type { Layer, Picture } from '../../../tasks/pictures';
import { thinned } from '../recorded';

const MOST_POINTS = 400;
const TERMS = {
  reconstruction: 'Rec',
  dynamics: 'Dyn',
  entropy: 'Ent',
  initialKl: 'KL of x₀',
  inducingKl: 'KL of v',
};

export interface Report {
  step: number;
  values: Record<string, number>;
}

/** `goal` is R₀, if training is constrained. */
export function tracePictures(reports: readonly Report[], goal?: number): Picture[] {
  // The first step is far from the rest, and would flatten them.
  const shown = thinned(reports.slice(1), MOST_POINTS);
  if (shown.length < 2) return [];
  const x = shown.map(({ step }) => step);
  const line = (name: string, label: string, tone = 0): Layer => ({
    label,
    x,
    y: shown.map(({ values }) => values[name]),
    tone,
  });
  const picture = (title: string, yLabel: string, caption: string, layers: Layer[]): Picture => ({
    title,
    xLabel: 'step',
    yLabel,
    caption,
    frames: [{ layers }],
  });
  const terms = picture(
    'The five terms',
    'nats for each row',
    'The bound is Rec + Dyn + Ent, less the two KL terms.',
    Object.entries(TERMS).map(([name, label], tone) => line(name, label, tone)),
  );
  if (goal === undefined) return [terms];
  return [
    picture(
      'The constraint',
      'nats for each row',
      'R₀ is how well the readings were fitted in pre-training.',
      [
        line('reconstruction', 'Rec'),
        { label: 'R₀', x, y: x.map(() => goal), style: 'dashed', tone: 'truth' },
      ],
    ),
    picture('Its multiplier', 'β', 'It grows while Rec is below R₀, and shrinks while Rec is above.', [
      line('beta', 'β'),
    ]),
    terms,
  ];
}
