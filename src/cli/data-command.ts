import { catalog } from '../data/catalog';

export function dataCommand({ json }: { json?: boolean }): void {
  const entries = catalog.map(({ id, task, title, credit, licence, downloads = [] }) => ({
    id,
    task,
    title,
    credit,
    licence,
    downloads,
  }));
  const describe = ({ id, task, title, credit, licence, downloads }: (typeof entries)[number]): string => {
    const bytes = downloads.reduce((total, file) => total + file.bytes, 0);
    const size = bytes > 0 ? `A download of ${Math.ceil(bytes / 1000)} kB` : 'Needs no download';
    return `${id}: ${title} (${task})\n  ${credit}. Licence: ${licence}. ${size}.`;
  };
  process.stdout.write(`${json ? JSON.stringify(entries) : entries.map(describe).join('\n')}\n`);
}
