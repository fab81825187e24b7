/** A heading's anchor, as GitHub makes it. */
export function anchorOf(heading: string): string {
  return heading
    .toLowerCase()
    .replaceAll(/[^\p{L}\d -]/gu, '')
    .replaceAll(' ', '-');
}

/** Where a link on the page `name` of the manual leads within the app. Its anchor follows a colon. */
export function linkFrom(name: string, url: string): string {
  const { host, pathname, hash, href } = new URL(url, `https://manual/${name}`);
  if (host !== 'manual') return href;
  if (hash.startsWith('#n=')) return hash;
  return `#doc=${pathname.slice(1).replace(/\.md$/, '')}${hash.replace('#', ':')}`;
}
