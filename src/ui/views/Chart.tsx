import { plot, type PlotOptions } from '@observablehq/plot';
import { select } from 'd3';
import { useEffect, useRef, useState, type PointerEvent, type ReactNode } from 'react';
import type { OutputTable } from '../../data/csv';
import type { ColourScale } from './colours';
import { Figure } from './Figure';
import { drawLegend, LEGEND_SIZE } from './legend';
import { useWidth } from './use-width';

export interface Key {
  label: string;
  colour: string;
  symbol?: '●' | '▬' | '╌' | '▲' | '■';
}

export interface ChartProps {
  title: string;
  height?: number;
  /** Given the size of the plotting area. */
  options: (width: number, height: number) => PlotOptions;
  keys?: Key[];
  colourBar?: { colours: ColourScale; label: string };
  toTable: () => OutputTable;
  /** Called with the span of x that was dragged across. */
  onBrush?: (from: number, to: number) => void;
}

const USUAL_HEIGHT = 190;
const MARGINS = { marginLeft: 48, marginRight: 14, marginTop: 26, marginBottom: 36 };
const KEY_LINE = 16;
const CHARACTER_WIDTH = 6.2;
const SYMBOL_PATHS = {
  '▬': 'M0,-5h12v2h-12z',
  '╌': 'M0,-5h5v1.5h-5zM8,-5h5v1.5h-5z',
  '■': 'M0,-9h12v10h-12z',
  '▲': 'M2,0h9l-4.5,-8z',
  '●': 'M3,-4a3,3 0 1,0 6,0a3,3 0 1,0 -6,0',
};

/** The legend is part of the SVG, so that a saved picture has it too. */
function draw(
  { title, options, height = USUAL_HEIGHT, keys = [], colourBar }: ChartProps,
  width: number,
): ReturnType<typeof plot> {
  const inner = [
    width - MARGINS.marginLeft - MARGINS.marginRight,
    height - MARGINS.marginTop - MARGINS.marginBottom,
  ] as const;
  const chart = plot({
    width,
    height,
    ...MARGINS,
    style: { fontFamily: 'inherit', fontSize: '11px' },
    ...options(...inner),
  });
  const svg = select(chart);
  // Plot labels its groups, which is allowed only inside an image.
  svg.attr('role', 'img').attr('aria-label', title).selectAll('g[aria-label]').attr('aria-label', null);
  let [x, y] = [MARGINS.marginLeft, keys.length > 0 ? height + KEY_LINE - 4 : height];
  for (const { label, colour, symbol = '▬' } of keys) {
    const length = 28 + CHARACTER_WIDTH * label.length;
    if (x > MARGINS.marginLeft && x + length > width) [x, y] = [MARGINS.marginLeft, y + KEY_LINE];
    const entry = svg.append('g').attr('transform', `translate(${x},${y})`);
    entry.append('path').attr('d', SYMBOL_PATHS[symbol]).attr('fill', colour);
    entry.append('text').attr('x', 16).attr('text-anchor', 'start').text(label);
    x += length;
  }
  if (colourBar)
    svg
      .append(() => drawLegend(colourBar.colours, colourBar.label))
      .attr('y', y)
      .attr('text-anchor', 'start');
  const total = y + (colourBar ? LEGEND_SIZE.height : 4);
  svg.attr('height', total).attr('viewBox', `0 0 ${width} ${total}`);
  return chart;
}

export function Chart(props: ChartProps): ReactNode {
  const { title, height = USUAL_HEIGHT, toTable, onBrush } = props;
  const holder = useRef<HTMLDivElement>(null);
  const drawn = useRef<ReturnType<typeof plot>>(undefined);
  const width = useWidth(holder);
  const [span, setSpan] = useState<[number, number]>();
  useEffect(() => {
    // A task of its own for each chart keeps the page responsive.
    const timer = setTimeout(() => {
      if (width === 0) return;
      drawn.current = draw(props, width);
      holder.current?.replaceChildren(drawn.current);
    });
    return () => clearTimeout(timer);
  }, [props, width]);

  const xOf = (event: PointerEvent): number =>
    event.clientX - event.currentTarget.getBoundingClientRect().left;
  const brushing = onBrush && {
    onPointerDown: (event: PointerEvent) => {
      event.currentTarget.setPointerCapture(event.pointerId);
      setSpan([xOf(event), xOf(event)]);
    },
    onPointerMove: (event: PointerEvent) => span && setSpan([span[0], xOf(event)]),
    onPointerCancel: () => setSpan(undefined),
    onPointerUp: () => {
      const [from, to] = (span ?? [])
        .map((pixel) => Number(drawn.current?.scale('x')?.invert?.(pixel)))
        .toSorted((a, b) => a - b);
      setSpan(undefined);
      if (to > from) onBrush(from, to);
    },
  };
  return (
    <Figure title={title} toSvg={() => draw(props, Math.max(width, 420)) as SVGSVGElement} toTable={toTable}>
      <div className={onBrush ? 'chart brushable' : 'chart'} {...brushing}>
        <div ref={holder} style={{ minHeight: height }} />
        {span && (
          <div className="span" style={{ left: Math.min(...span), width: Math.abs(span[1] - span[0]) }} />
        )}
      </div>
    </Figure>
  );
}
