import { csvParts, type OutputTable } from '../data/csv';

export function download(name: string, content: Blob): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(content);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** The page stays responsive while a long table is written. */
export async function downloadCsv(name: string, table: OutputTable): Promise<void> {
  const parts: Blob[] = [];
  let isAscii = true;
  for (const text of csvParts(table)) {
    isAscii &&= !/\P{ASCII}/u.test(text);
    if (parts.push(new Blob([text])) > 2) await new Promise((resolve) => setTimeout(resolve));
  }
  // Without a byte-order mark, Excel garbles all that is not ASCII.
  download(name, new Blob([isAscii ? '' : '\ufeff', ...parts], { type: 'text/csv' }));
}

/** On white with dark ink, whatever the page's theme, so that it suits a paper. */
function svgBlob(svg: SVGSVGElement): Blob {
  const copy = svg.cloneNode(true) as SVGSVGElement;
  copy.setAttribute('style', 'background: #fff; color: #1c2326; font-family: Inter, sans-serif');
  return new Blob([new XMLSerializer().serializeToString(copy)], { type: 'image/svg+xml' });
}

export function downloadSvg(name: string, svg: SVGSVGElement): void {
  download(name, svgBlob(svg));
}

export async function downloadPng(name: string, svg: SVGSVGElement): Promise<void> {
  const image = new Image();
  image.src = URL.createObjectURL(svgBlob(svg));
  await image.decode();
  const canvas = new OffscreenCanvas(2 * image.width, 2 * image.height);
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  download(name, await canvas.convertToBlob());
}
