import { lazy, Suspense, useEffect, useState, type ReactNode } from 'react';
import { NotebookView } from './cells/NotebookView';
import { FaultBoundary } from './FaultBoundary';
import { DropZone } from './own-data/DropZone';
import type { OwnData } from './own-data/notebook';
import { routeOf, withRequestedBackend, type Route } from './routes';
import { MyNotebooks } from './storage/MyNotebooks';
import { ThemeSwitch } from './ThemeSwitch';
import { ErrorLine } from './views/messages';

const DocPage = lazy(() => import('./docs/DocPage'));
const Gallery = lazy(() => import('./gallery/Gallery'));
const DevicePage = lazy(() => import('./device/DevicePage'));

const GALLERY_DELAY_MILLISECONDS = 300;
const BLANK_GALLERY = <section id="gallery" className="band blank" />;
const SECTIONS = { gallery: 'Gallery', own: 'Use your own data', mine: 'My notebooks' };
const MANUAL = {
  'which-method': 'Guide',
  usage: 'Manual',
  reproductions: 'Reproductions',
  calibration: 'Calibration',
  limits: 'Limits',
  credits: 'Credits',
};
const isEmbedded = new URLSearchParams(location.search).has('embed');

function viewOf(route: Route): ReactNode {
  if ('opened' in route) return <NotebookView opened={route.opened} isEmbedded={isEmbedded} />;
  if ('doc' in route) return <DocPage address={route.doc} />;
  if ('device' in route) return <DevicePage />;
  return (
    <article>
      <h1>This cannot be opened</h1>
      <ErrorLine>{route.error}</ErrorLine>
    </article>
  );
}

export function App(): ReactNode {
  // Each visit has a number, so that opening the same notebook again starts it afresh.
  const [{ route, visit }, setShown] = useState<{ route?: Route; visit: number }>({ visit: 0 });
  const show = (next: Route): void => {
    setShown((before) => ({ route: next, visit: before.visit + 1 }));
    scrollTo(0, 0);
  };
  useEffect(() => {
    const follow = (): void => {
      const { hash } = location;
      void routeOf(hash).then((next) => hash === location.hash && show(next));
    };
    follow();
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  // The gallery is out of sight at first, so it waits until what was opened has started its own downloads.
  const [hasOpened, setHasOpened] = useState(false);
  useEffect(() => {
    const timer = route && setTimeout(() => setHasOpened(true), GALLERY_DELAY_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [route]);
  const openOwn = (own: OwnData): void =>
    show({ opened: { ...own, notebook: withRequestedBackend(own.notebook), isOwn: true } });

  const view = (
    <FaultBoundary key={visit}>
      <Suspense>{route && viewOf(route)}</Suspense>
    </FaultBoundary>
  );
  if (isEmbedded) {
    return (
      <main className="embedded">
        {view}
        <p>
          <a href={location.pathname + location.hash} target="_blank" rel="noreferrer">
            Open in Credence
          </a>
        </p>
      </main>
    );
  }
  return (
    <>
      <header className="masthead">
        <a className="brand" href="#">
          Credence
        </a>
        <span className="tagline">Probabilistic learning on graphs and time series</span>
        <span className="aside-links">
          <a href="#doc=which-method">Which method?</a>
          <a href="#device">This device</a>
        </span>
        <nav aria-label="Page">
          {Object.entries(SECTIONS).map(([id, title]) => (
            <button
              key={id}
              className="quiet"
              onClick={() => document.getElementById(id)?.scrollIntoView({ behavior: 'smooth' })}
            >
              {title}
            </button>
          ))}
          <ThemeSwitch />
        </nav>
      </header>
      <main>
        <div className="opened">{view}</div>
        <FaultBoundary>
          <Suspense fallback={BLANK_GALLERY}>
            {hasOpened ? (
              <Gallery current={route && 'demo' in route ? route.demo : undefined} />
            ) : (
              BLANK_GALLERY
            )}
          </Suspense>
        </FaultBoundary>
        <DropZone onOpen={openOwn} />
        <MyNotebooks />
      </main>
      <footer>
        <nav aria-label="Manual">
          {Object.entries(MANUAL).map(([name, title]) => (
            <a key={name} href={`#doc=${name}`}>
              {title}
            </a>
          ))}
        </nav>
        Everything is computed on <a href="#device">your machine</a>. Credence is free software under the MIT
        licence.
      </footer>
    </>
  );
}
