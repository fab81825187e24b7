// Turns the mouse, a finger and the keyboard into strokes, boxes, clicks and zooms on a scene.
import { least, zoomIdentity, type ZoomTransform } from 'd3';
import {
  useEffect,
  useRef,
  useState,
  type HTMLAttributes,
  type KeyboardEvent,
  type PointerEvent,
  type RefObject,
} from 'react';
import { ARROWS } from '../../controls/arrows';
import { pathsOf } from './paint';
import { nodesBetween, nodesWithin, SCENE, type Scene } from './scene';

type Point = [number, number];

export interface Gestures {
  zoom: ZoomTransform;
  onZoom: (zoom: ZoomTransform) => void;
  /** Dragging brushes or draws a box if one of these is given, and pans if not. */
  onBrush?: (nodes: number[]) => void;
  onBox?: (nodes: number[]) => void;
  onPick: (node: number) => void;
}

/** In the units of the scene's box, whatever the zoom. */
export const BRUSH_RADIUS = 36;
const CLICK_SLACK = 5;
const KEY_STEP = 15;
const CENTRE: Point = [SCENE.width / 2, SCENE.height / 2];

function clamped([x, y]: Point): Point {
  return [Math.max(0, Math.min(SCENE.width, x)), Math.max(0, Math.min(SCENE.height, y))];
}

/** Keeps the box filled. */
function confined(k: number, x: number, y: number): ZoomTransform {
  const limit = (shift: number, length: number): number => Math.min(0, Math.max(length * (1 - k), shift));
  return zoomIdentity.translate(limit(x, SCENE.width), limit(y, SCENE.height)).scale(k);
}

export function zoomedBy(zoom: ZoomTransform, factor: number, about: Point = CENTRE): ZoomTransform {
  const k = Math.max(1, Math.min(32, zoom.k * factor));
  const [x, y] = zoom.invert(about);
  return confined(k, about[0] - k * x, about[1] - k * y);
}

function pointOf(element: Element, { clientX, clientY }: { clientX: number; clientY: number }): Point {
  const { left, top, width } = element.getBoundingClientRect();
  return [((clientX - left) * SCENE.width) / width, ((clientY - top) * SCENE.width) / width];
}

const hitTester = new OffscreenCanvas(1, 1).getContext('2d');

/** The node whose shape holds the point, else the nearest one close by. */
function nodeAt(scene: Scene, zoom: ZoomTransform, point: Point): number | undefined {
  const [x, y] = zoom.invert(point);
  const inside = nodesWithin(scene, [x, y], 60).findLast((node) =>
    hitTester?.isPointInPath(pathsOf(scene)[node], x, y),
  );
  return (
    inside ??
    least(nodesWithin(scene, [x, y], 14 / zoom.k), (node) => Math.hypot(scene.x[node] - x, scene.y[node] - y))
  );
}

export function usePointer(
  element: RefObject<HTMLElement | null>,
  scene: Scene,
  { zoom, onZoom, onBrush, onBox, onPick }: Gestures,
): { cursor?: Point; corner?: Point; hovered?: number; handlers: HTMLAttributes<HTMLElement> } {
  const [cursor, setCursor] = useState<Point>();
  // The fixed corner of an unfinished box. It is in the scene's coordinates, so that it stays put under a zoom.
  const [anchor, setAnchor] = useState<Point>();
  const drag = useRef<{ last: Point; isClick: boolean }>(undefined);
  const hovered = cursor && nodeAt(scene, zoom, cursor);

  // React's wheel handlers are passive, and so cannot stop the browser from zooming the page.
  useEffect(() => {
    const target = element.current;
    const onWheel = (event: WheelEvent): void => {
      if (!target || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      onZoom(zoomedBy(zoom, 2 ** (-event.deltaY / 200), pointOf(target, event)));
    };
    target?.addEventListener('wheel', onWheel, { passive: false });
    return () => target?.removeEventListener('wheel', onWheel);
  }, [element, zoom, onZoom]);

  /** Brushes all along the line, because a fast pointer reports only now and then. */
  const stroke = (from: Point, to: Point): void => {
    const dabs = Math.ceil((2 * Math.hypot(to[0] - from[0], to[1] - from[1])) / BRUSH_RADIUS) + 1;
    const centres = Array.from(
      { length: dabs + 1 },
      (_, i): Point => [0, 1].map((axis) => from[axis] + ((to[axis] - from[axis]) * i) / dabs) as Point,
    );
    onBrush?.(centres.flatMap((centre) => nodesWithin(scene, zoom.invert(centre), BRUSH_RADIUS / zoom.k)));
  };
  const closeBox = (point: Point): void => {
    if (anchor) onBox?.(nodesBetween(scene, anchor, zoom.invert(clamped(point))));
    setAnchor(undefined);
  };
  const dropBox = (): void => {
    drag.current = undefined;
    setAnchor(undefined);
  };
  const leave = (): void => {
    setCursor(undefined);
    setAnchor(undefined);
  };
  const pick = (point: Point): void => {
    const node = nodeAt(scene, zoom, point);
    if (node !== undefined) onPick(node);
  };

  const onPointerMove = (event: PointerEvent): void => {
    const point = pointOf(event.currentTarget, event);
    setCursor(point);
    if (!drag.current) return;
    const { last, isClick } = drag.current;
    const [dx, dy] = [point[0] - last[0], point[1] - last[1]];
    if (isClick && Math.hypot(dx, dy) < CLICK_SLACK) return;
    drag.current = { last: point, isClick: false };
    if (onBrush) stroke(last, point);
    else if (!onBox) onZoom(confined(zoom.k, zoom.x + dx, zoom.y + dy));
    else if (isClick) setAnchor(zoom.invert(last));
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const at = cursor ?? CENTRE;
    const arrow = ARROWS[event.key];
    if (arrow) setCursor(clamped([at[0] + KEY_STEP * arrow[0], at[1] + KEY_STEP * arrow[1]]));
    else if (event.key === 'Escape' && anchor) dropBox();
    else if (event.key === ' ' && anchor) closeBox(at);
    else if (event.key === ' ' && onBox) {
      setCursor(at);
      setAnchor(zoom.invert(at));
    } else if (event.key === ' ') stroke(at, at);
    else if (event.key === 'Enter') pick(at);
    else if (event.key === '+' || event.key === '-') onZoom(zoomedBy(zoom, event.key === '+' ? 2 : 0.5, at));
    else return;
    event.preventDefault();
  };

  const handlers: HTMLAttributes<HTMLElement> = {
    onPointerDown: (event) => {
      if (event.button !== 0) return;
      event.currentTarget.setPointerCapture(event.pointerId);
      drag.current = { last: pointOf(event.currentTarget, event), isClick: true };
    },
    onPointerMove,
    onPointerUp: () => {
      if (drag.current?.isClick) pick(drag.current.last);
      else if (drag.current) closeBox(drag.current.last);
      dropBox();
    },
    onPointerCancel: dropBox,
    onPointerLeave: leave,
    onBlur: leave,
    onKeyDown,
  };
  return { cursor, corner: anchor && zoom.apply(anchor), hovered, handlers };
}
