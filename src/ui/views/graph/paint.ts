// A coloured scene, on a canvas for the page and as SVG for saving.
import { create, type ZoomTransform } from 'd3';
import { NO_VALUE, type ColourScale } from '../colours';
import { drawLegend, LEGEND_SIZE } from '../legend';
import { SCENE, type Scene } from './scene';

export interface Colouring {
  title: string;
  /** The legend's title: the quantity and its unit. */
  label: string;
  values: Float64Array;
  colours: ColourScale;
}

const BORDER = 'rgba(255, 255, 255, 0.55)';

const compiled = new WeakMap<Scene, Path2D[]>();

export function pathsOf(scene: Scene): Path2D[] {
  const paths = compiled.get(scene) ?? scene.shapes.map((shape) => new Path2D(shape));
  compiled.set(scene, paths);
  return paths;
}

function fillOf({ values, colours }: Colouring, node: number): string {
  return Number.isNaN(values[node]) ? NO_VALUE : colours(values[node]);
}

/** Fainter for more edges, so that dense graphs do not turn into a blot. */
function edgeColour({ under = '' }: Scene): string {
  return `rgba(130, 140, 145, ${Math.max(0.14, Math.min(0.7, 150 / Math.sqrt(under.length))).toFixed(2)})`;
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
  if (scene.under) {
    context.save();
    context.resetTransform();
    context.drawImage(edgeLayer(scene, canvas, zoom), 0, 0);
    context.restore();
  }
  pathsOf(scene).forEach((path, node) => {
    context.fillStyle = fillOf(colouring, node);
    context.fill(path);
  });
  Object.assign(context, { strokeStyle: BORDER, lineWidth: 1 / zoom.k });
  context.stroke(new Path2D(scene.over));
}

export function paintSvg(scene: Scene, colouring: Colouring): SVGSVGElement {
  const svg = create('svg')
    .attr('width', SCENE.width)
    .attr('height', SCENE.height + LEGEND_SIZE.height);
  const stroke = (path: string | undefined, colour: string): void => {
    if (path) svg.append('path').attr('d', path).attr('fill', 'none').attr('stroke', colour);
  };
  svg.append('title').text(colouring.title);
  stroke(scene.under, edgeColour(scene));
  svg
    .append('g')
    .selectAll('path')
    .data(scene.shapes)
    .join('path')
    .attr('d', (shape) => shape)
    .attr('fill', (_, node) => fillOf(colouring, node));
  stroke(scene.over, BORDER);
  svg.append(() => drawLegend(colouring.colours, colouring.label)).attr('y', SCENE.height);
  return svg.node() as SVGSVGElement;
}
