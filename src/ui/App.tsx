import { useEffect, useState, useSyncExternalStore, type ReactNode } from 'react';
import { NotebookView } from './cells/NotebookView';
import { demos } from './gallery/demos';
import { Gallery } from './gallery/Gallery';
import { DropZone } from './own-data/DropZone';
import type { OwnData } from './own-data/notebook';
import { ThemeSwitch } from './ThemeSwitch';

const OWN_DATA = '#own-data';

function onHashChange(notify: () => void): () => void {
  addEventListener('hashchange', notify);
  return () => removeEventListener('hashchange', notify);
}

function scrollToSection(id: string): void {
  document.getElementById(id)?.scrollIntoView({ behavior: 'smooth' });
}

export function App(): ReactNode {
  const hash = useSyncExternalStore(onHashChange, () => location.hash);
  const [own, setOwn] = useState<OwnData>();
  const demo = demos.find(({ id }) => hash === `#demo=${id}`) ?? demos[0];
  const shown = hash === OWN_DATA && own ? own : demo;
  useEffect(() => {
    document.title = `${shown.notebook.title} · Credence`;
    scrollTo(0, 0);
  }, [shown]);

  const open = (data: OwnData): void => {
    setOwn(data);
    location.hash = OWN_DATA;
  };
  return (
    <>
      <header className="masthead">
        <a className="brand" href="#">
          Credence
        </a>
        <span className="tagline">Probabilistic learning on graphs and time series</span>
        <nav aria-label="Page">
          <button className="quiet" onClick={() => scrollToSection('gallery')}>
            Gallery
          </button>
          <button className="quiet" onClick={() => scrollToSection('own')}>
            Use your own data
          </button>
          <ThemeSwitch />
        </nav>
      </header>
      <main>
        <NotebookView
          key={shown.id}
          initial={shown.notebook}
          files={'files' in shown ? shown.files : undefined}
        />
        <Gallery current={shown.id} />
        <DropZone onOpen={open} />
      </main>
      <footer>
        Everything is computed on your machine. Credence is free software under the MIT licence.
      </footer>
    </>
  );
}
