import { zoomIdentity } from 'd3';
import { useMemo, useState, type ReactNode } from 'react';
import type { TwoViews } from '../../data/views/two-views';
import type { RelationResult } from '../../tasks/relations/types';
import { Slider } from '../controls/Slider';
import { classColours, LINK_COLOUR, RIGHT_COLOUR } from '../views/colours';
import { GraphView } from '../views/graph/GraphView';
import type { Colouring } from '../views/graph/paint';
import { withMarked, type Scene } from '../views/graph/scene';

const COUNTS = [10, 20, 50, 100, 200, 500, 1000];

interface TwoGraphsProps {
  scene: Scene;
  data: TwoViews;
  result?: RelationResult;
  selected?: number;
  onPick: (node: number) => void;
}

/** The features of both views, with the links above a threshold drawn between them. */
export function TwoGraphs({
  scene,
  data: { views, links },
  result,
  selected,
  onPick,
}: TwoGraphsProps): ReactNode {
  const [zoom, setZoom] = useState(zoomIdentity);
  const [step, setStep] = useState(2);
  const [rows, columns] = views.map(({ features }) => features.length);
  const ids = useMemo(() => views.flatMap(({ features }) => features), [views]);
  const drawn = useMemo(() => [...(result?.best.subarray(0, COUNTS[step]) ?? [])], [result, step]);
  const marked = useMemo(() => {
    const known = new Set(links?.source.map((i, link) => i * columns + links.target[link]));
    return [false, true].reduce((sofar, isKnown) => {
      const places = drawn.filter((at) => known.has(at) === isKnown);
      const pairs = {
        source: places.map((at) => Math.floor(at / columns)),
        target: places.map((at) => rows + (at % columns)),
      };
      return withMarked(sofar, pairs, isKnown ? RIGHT_COLOUR : LINK_COLOUR);
    }, scene);
  }, [scene, drawn, links, rows, columns]);
  const colouring = useMemo(
    (): Colouring => ({
      title: result ? 'The strongest links' : 'The features of both views',
      label: 'view',
      values: Float64Array.from(ids, (_, node) => Number(node >= rows)),
      colours: classColours(views.map(({ name }) => name)),
    }),
    [result, ids, rows, views],
  );
  return (
    <div>
      <GraphView
        scene={marked}
        ids={ids}
        colouring={colouring}
        selected={selected}
        describe={(node) => ids[node]}
        zoom={zoom}
        onZoom={setZoom}
        onPick={onPick}
      />
      {result && (
        <Slider
          label="Threshold"
          value={step}
          last={COUNTS.length - 1}
          shown={`${drawn.length} links, p ≥ ${result.p[drawn[drawn.length - 1]].toFixed(3)}`}
          onChange={setStep}
        />
      )}
      {result && links && (
        <small>Known links are green, and the others orange. No method sees the known ones.</small>
      )}
    </div>
  );
}
