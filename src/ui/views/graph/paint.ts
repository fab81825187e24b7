// A coloured scene, on a canvas for the page and as SVG for saving.
import { create, type Selection, type ZoomTransform } from 'd3';
import { NO_VALUE, type ColourScale, type Palette } from '../colours';
import { drawKeys, drawLegend } from '../legend';
import { discAt, dotRadius, INNER_DOT, SCENE, type Scene } from './scene';

export interface Colouring {
  title: string;
  /** The legend's title: the quantity and its unit. */
  label: string;
  values: Float64Array;
  /** With a palette, a value is the index of a name. */
  colours: ColourScale | Palette;
  /** From 0 to 1: how strongly each node is coloured. */
  strength?: ArrayLike<number>;
  /** From 0 to 1: how far a ring stands off from each node. */
  rings?: ArrayLike<number>;
}

const BORDER = 'rgba(255, 255, 255, 0.55)';

const FAINT = 0.3;
const MARK = { width: 2.5, dashes: [6, 5] };
const RING = { colour: 'rgba(130, 140, 145, 0.75)', narrowest: 0.1 };

const compiled = new WeakMap<Scene, Path2D[]>();

export function pathsOf(scene: Scene): Path2D[] {
  const paths = compiled.get(scene) ?? scene.shapes.map((shape) => new Path2D(shape));
  compiled.set(scene, paths);
  return paths;
}

function fillOf({ values, colours }: Colouring, node: number): string {
  if (Number.isNaN(values[node])) return NO_VALUE;
  return 'names' in colours ? colours.colours[values[node]] : colours(values[node]);
}

const opacityOf = ({ strength }: Colouring, node: number): number =>
  strength ? 0.15 + 0.85 * strength[node] : 1;

function ringsOf(scene: Scene, { rings = [] }: Colouring): string {
  const radius = dotRadius(scene.shapes.length);
  return Array.from(rings, (gap, node) =>
    gap < RING.narrowest ? '' : discAt(scene, node, Number((radius * (INNER_DOT + 1.2 * gap)).toFixed(1))),
  ).join('');
}

export function legendOf({ colours, label }: Colouring, width: number): SVGSVGElement {
  return 'names' in colours ? drawKeys(colours, width) : drawLegend(colours, label);
}

/** Fainter for more edges, so that dense graphs do not turn into a blot. */
function edgeColour({ under = '' }: Scene, share = 1): string {
  const opacity = Math.max(0.14, Math.min(0.7, 150 / Math.sqrt(under.length)));
  return `rgba(130, 140, 145, ${(share * opacity).toFixed(2)})`;
}

/** Clears a canvas and returns its context, in the scene's coordinates under a zoom. */
function prepare(canvas: HTMLCanvasElement, zoom: ZoomTransform): CanvasRenderingContext2D | null {
  // This keeps the canvas on the CPU, which fills many small paths quickly and leaves the GPU to the model.
  const context = canvas.getContext('2d', { willReadFrequently: true });
  const scale = canvas.width / SCENE.width;
  context?.reset();
  context?.setTransform(scale * zoom.k, 0, 0, scale * zoom.k, scale * zoom.x, scale * zoom.y);
  return context;
}

const edgeLayers = new WeakMap<Scene, { key: string; layer: HTMLCanvasElement }>();

/** Edges are slow to draw and keep their colour, so they are drawn again only for a new size or zoom. */
function edgeLayer(
  scene: Scene,
  { width, height }: HTMLCanvasElement,
  zoom: ZoomTransform,
): HTMLCanvasElement {
  const key = `${width} ${zoom.toString()}`;
  const cached = edgeLayers.get(scene);
  if (cached?.key === key) return cached.layer;
  const layer = Object.assign(document.createElement('canvas'), { width, height });
  const context = prepare(layer, zoom);
  if (context) {
    Object.assign(context, { strokeStyle: edgeColour(scene), lineWidth: 1 / zoom.k });
    context.stroke(new Path2D(scene.under));
    context.strokeStyle = edgeColour(scene, FAINT);
    context.stroke(new Path2D(scene.faint));
  }
  edgeLayers.set(scene, { key, layer });
  return layer;
}

export function paintCanvas(
  canvas: HTMLCanvasElement,
  scene: Scene,
  colouring: Colouring,
  zoom: ZoomTransform,
): void {
  const context = prepare(canvas, zoom);
  if (!context) return;
  if (scene.under || scene.faint) {
    context.save();
    context.resetTransform();
    context.drawImage(edgeLayer(scene, canvas, zoom), 0, 0);
    context.restore();
  }
  pathsOf(scene).forEach((path, node) => {
    context.fillStyle = fillOf(colouring, node);
    context.globalAlpha = opacityOf(colouring, node);
    context.fill(path);
  });
  Object.assign(context, { globalAlpha: 1, strokeStyle: BORDER, lineWidth: 1 / zoom.k });
  context.stroke(new Path2D(scene.over));
  context.strokeStyle = RING.colour;
  context.stroke(new Path2D(ringsOf(scene, colouring)));
  for (const { path, colour, isDashed } of scene.marks ?? []) {
    Object.assign(context, { strokeStyle: colour, lineWidth: MARK.width / zoom.k });
    context.setLineDash(isDashed ? MARK.dashes.map((length) => length / zoom.k) : []);
    context.stroke(new Path2D(path));
  }
}

export function paintSvg(scene: Scene, colouring: Colouring): SVGSVGElement {
  const legend = legendOf(colouring, SCENE.width);
  const svg = create('svg')
    .attr('width', SCENE.width)
    .attr('height', SCENE.height + Number(legend.getAttribute('height')));
  const stroke = (
    path: string | undefined,
    colour: string,
  ): Selection<SVGPathElement, undefined, null, undefined> | undefined =>
    path ? svg.append('path').attr('d', path).attr('fill', 'none').attr('stroke', colour) : undefined;
  svg.append('title').text(colouring.title);
  stroke(scene.under, edgeColour(scene));
  stroke(scene.faint, edgeColour(scene, FAINT));
  svg
    .append('g')
    .selectAll('path')
    .data(scene.shapes)
    .join('path')
    .attr('d', (shape) => shape)
    .attr('fill', (_, node) => fillOf(colouring, node))
    .attr('opacity', (_, node) => (colouring.strength ? opacityOf(colouring, node) : null));
  stroke(scene.over, BORDER);
  stroke(ringsOf(scene, colouring), RING.colour);
  for (const { path, colour, isDashed } of scene.marks ?? [])
    stroke(path, colour)
      ?.attr('stroke-width', MARK.width)
      .attr('stroke-dasharray', isDashed ? MARK.dashes.join(' ') : null);
  svg.append(() => legend).attr('y', SCENE.height);
  return svg.node() as SVGSVGElement;
}
