import { create, range, scaleLinear } from 'd3';
import type { ColourScale } from './colours';

export const LEGEND_SIZE = { width: 300, height: 46 };

const BAR = { left: 18, width: 264, top: 18, height: 9 };
const SWATCHES = 66;

/** A colour bar with its title and ticks, for the page and for saved pictures. */
export function drawLegend(colours: ColourScale, label: string): SVGSVGElement {
  const position = scaleLinear(colours.domain(), [BAR.left, BAR.left + BAR.width]);
  const svg = create('svg')
    .attr('width', LEGEND_SIZE.width)
    .attr('height', LEGEND_SIZE.height)
    .attr('font-size', 11)
    .attr('fill', 'currentColor');
  svg
    .append('text')
    .attr('x', BAR.left)
    .attr('y', 12)
    .text(label.length > 46 ? `${label.slice(0, 45)}…` : label);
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
