import type { ReactNode } from 'react';
import type { OutputTable } from '../../data/csv';
import { downloadCsv, downloadPng, downloadSvg } from '../download';

interface FigureProps {
  title: string;
  /** Called when the user saves. */
  toSvg: () => SVGSVGElement;
  toTable: () => OutputTable;
  children: ReactNode;
}

/** A titled picture that can be saved as SVG or PNG, with its data as CSV. */
export function Figure({ title, toSvg, toTable, children }: FigureProps): ReactNode {
  const name = title.toLowerCase().replaceAll(/[^\p{L}\d]+/gu, '-');
  const formats = {
    SVG: () => downloadSvg(`${name}.svg`, toSvg()),
    PNG: () => void downloadPng(`${name}.png`, toSvg()),
    CSV: () => void downloadCsv(`${name}.csv`, toTable()),
  };
  return (
    <figure aria-label={title}>
      <figcaption>
        <h3>{title}</h3>
        {Object.entries(formats).map(([format, save]) => (
          <button key={format} className="quiet small" aria-label={`Save as ${format}`} onClick={save}>
            {format}
          </button>
        ))}
      </figcaption>
      {children}
    </figure>
  );
}
