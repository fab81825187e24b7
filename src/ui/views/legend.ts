import { create, range, scaleLinear } from 'd3';
import type { ColourScale, Palette } from './colours';

export const LEGEND_SIZE = { width: 300, height: 46 };

const BAR = { left: 18, width: 264, top: 18, height: 9 };
const SWATCHES = 66;

const shortened = (text: string, most: number): string =>
  text.length > most ? `${text.slice(0, most - 1)}…` : text;

/** A colour bar with its title and ticks, for the page and for saved pictures. */
export function drawLegend(colours: ColourScale, label: string): SVGSVGElement {
  const position = scaleLinear(colours.domain(), [BAR.left, BAR.left + BAR.width]);
  const svg = create('svg')
    .attr('width', LEGEND_SIZE.width)
    .attr('height', LEGEND_SIZE.height)
    .attr('font-size', 11)
    .attr('fill', 'currentColor');
  svg.append('text').attr('x', BAR.left).attr('y', 12).text(shortened(label, 46));
  svg
    .selectAll('rect')
    .data(range(SWATCHES))
    .join('rect')
    .attr('x', (i) => BAR.left + (i * BAR.width) / SWATCHES)
    .attr('y', BAR.top)
    .attr('width', BAR.width / SWATCHES)
    .attr('height', BAR.height)
    .attr('shape-rendering', 'crispEdges')
    .attr('fill', (i) => colours.interpolator()((i + 0.5) / SWATCHES));
  const longest = Math.max(...position.ticks(5).map((tick) => position.tickFormat(5)(tick).length));
  const count = longest > 7 ? 2 : 5;
  svg
    .append('g')
    .attr('text-anchor', 'middle')
    .selectAll('text')
    .data(position.ticks(count))
    .join('text')
    .attr('x', position)
    .attr('y', BAR.top + BAR.height + 13)
    .text(position.tickFormat(count));
  return svg.node() as SVGSVGElement;
}

const KEY = { row: 16, letter: 6.2, swatch: 14, gap: 12, longestName: 24, most: 24 };

/** A named dot for each colour, in rows of the given width. */
export function drawKeys({ names, colours }: Palette, width: number): SVGSVGElement {
  const svg = create('svg').attr('font-size', 11).attr('fill', 'currentColor');
  const shown = names.slice(0, KEY.most).map((name) => shortened(name, KEY.longestName));
  let [x, y] = [0, KEY.row];
  for (const [k, name] of [
    ...shown,
    ...(names.length > KEY.most ? [`and ${names.length - KEY.most} more`] : []),
  ].entries()) {
    const length = KEY.swatch + KEY.letter * name.length;
    if (x > 0 && x + length > width) [x, y] = [0, y + KEY.row];
    if (k < KEY.most)
      svg
        .append('circle')
        .attr('cx', x + 5)
        .attr('cy', y - 4)
        .attr('r', 5)
        .attr('fill', colours[k]);
    svg
      .append('text')
      .attr('x', x + KEY.swatch)
      .attr('y', y)
      .text(name);
    x += length + KEY.gap;
  }
  return svg
    .attr('width', width)
    .attr('height', y + 6)
    .node() as SVGSVGElement;
}
