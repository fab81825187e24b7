import { useEffect, useRef, useState, type ReactNode } from 'react';
import type { OutputTable } from '../../../data/csv';
import { Figure } from '../Figure';
import { LEGEND_SIZE } from '../legend';
import { useWidth } from '../use-width';
import { legendOf, paintCanvas, paintSvg, type Colouring } from './paint';
import { SCENE, type Scene } from './scene';
import { BRUSH_RADIUS, usePointer, type Gestures } from './use-pointer';

const REST_MILLISECONDS = 200;

interface GraphViewProps extends Gestures {
  scene: Scene;
  ids: readonly string[];
  colouring: Colouring;
  selected?: number;
  describe: (node: number) => ReactNode;
}

function spaceKeyHelp({ onBrush, onBox }: Gestures): string {
  if (onBox) return 'Space starts and ends a box, Escape drops it, ';
  return onBrush ? 'Space brushes, ' : '';
}

export function GraphView({
  scene,
  ids,
  colouring,
  selected,
  describe,
  ...gestures
}: GraphViewProps): ReactNode {
  const stage = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const legend = useRef<HTMLDivElement>(null);
  const width = useWidth(stage);
  const pixels = Math.round(width * devicePixelRatio);
  const { cursor, corner, hovered, handlers } = usePointer(stage, scene, gestures);
  const { zoom } = gestures;

  // While the view moves, the last painting is only shifted and scaled. It is painted again at rest.
  const [painted, setPainted] = useState(zoom);
  useEffect(() => {
    const timer = setTimeout(() => setPainted(zoom), REST_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [zoom]);
  useEffect(() => {
    // A task of its own for each canvas keeps the page responsive.
    const timer = setTimeout(
      () => canvas.current && pixels > 0 && paintCanvas(canvas.current, scene, colouring, painted),
    );
    return () => clearTimeout(timer);
  }, [scene, colouring, painted, pixels]);
  const k = zoom.k / painted.k;
  const transform = `translate(${(100 * (zoom.x - k * painted.x)) / SCENE.width}%, ${(100 * (zoom.y - k * painted.y)) / SCENE.height}%) scale(${k})`;
  useEffect(() => legend.current?.replaceChildren(legendOf(colouring, width)), [colouring, width]);

  const { colours, values, label } = colouring;
  const toTable = (): OutputTable => ({
    header: ['id', label],
    rows: ids.map((id, node) => [
      id,
      'names' in colours ? (colours.names[values[node]] ?? '') : values[node],
    ]),
  });
  return (
    <Figure title={colouring.title} toSvg={() => paintSvg(scene, colouring)} toTable={toTable}>
      <div
        ref={stage}
        className="stage"
        role="application"
        tabIndex={0}
        {...handlers}
        aria-label={`${colouring.title}. Arrow keys move the cursor, ${spaceKeyHelp(gestures)}Enter selects, plus and minus zoom.`}
      >
        <canvas
          style={{ transform }}
          ref={canvas}
          width={pixels}
          height={Math.round((pixels * SCENE.height) / SCENE.width)}
        />
        <svg viewBox={`0 0 ${SCENE.width} ${SCENE.height}`} aria-hidden>
          <g transform={zoom.toString()}>
            {selected !== undefined && <path className="outline" d={scene.shapes[selected]} />}
            {hovered !== undefined && <path className="outline" d={scene.shapes[hovered]} />}
          </g>
          {cursor && corner && (
            <path className="box" d={`M${corner.join()}H${cursor[0]}V${cursor[1]}H${corner[0]}Z`} />
          )}
          {cursor && (
            <circle className="brush" cx={cursor[0]} cy={cursor[1]} r={gestures.onBrush ? BRUSH_RADIUS : 4} />
          )}
        </svg>
        {cursor && !corner && hovered !== undefined && (
          <div
            className="tooltip"
            role="tooltip"
            style={{ [cursor[0] > SCENE.width / 2 ? 'left' : 'right']: 0 }}
          >
            {describe(hovered)}
          </div>
        )}
      </div>
      <div ref={legend} style={{ height: 'names' in colours ? undefined : LEGEND_SIZE.height }} />
    </Figure>
  );
}
