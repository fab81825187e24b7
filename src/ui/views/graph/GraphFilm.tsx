import { useMemo, useState, type ComponentProps, type ReactNode } from 'react';
import type { EdgeList } from '../../../data/graph';
import { Slider } from '../../controls/Slider';
import { GraphView } from './GraphView';
import { withEdges } from './scene';

type ViewProps = ComponentProps<typeof GraphView>;

interface GraphFilmProps<Frame> extends Omit<ViewProps, 'colouring'> {
  film: { frames: Frame[]; caption: string; slider?: string; opensAt?: number };
  /** It should change only when its answers do. */
  colouringOf: (frame: Frame) => ViewProps['colouring'];
}

/** A graph in several states, with a slider to step through them. */
export function GraphFilm<Frame extends { label: string; edges?: EdgeList }>({
  film,
  colouringOf,
  ...common
}: GraphFilmProps<Frame>): ReactNode {
  const { frames, slider = 'Frame', caption, opensAt = Infinity } = film;
  const [chosen, setChosen] = useState<number>();
  const index = Math.min(chosen ?? opensAt, frames.length - 1);
  const frame = frames[index];
  const { label, edges } = frame;
  const scene = useMemo(() => (edges ? withEdges(common.scene, edges) : common.scene), [common.scene, edges]);
  const colouring = useMemo(() => colouringOf(frame), [colouringOf, frame]);
  return (
    <div>
      <GraphView {...common} scene={scene} colouring={colouring} />
      {frames.length > 1 && (
        <Slider label={slider} value={index} last={frames.length - 1} shown={label} onChange={setChosen} />
      )}
      <small>{caption}</small>
    </div>
  );
}
