import { zoomIdentity } from 'd3';
import { useCallback, useMemo, useState, type ReactNode } from 'react';
import { overlaid } from '../../tasks/node-classification/labels';
import type { ClassResult, Film, FilmFrame } from '../../tasks/node-classification/types';
import { Picker } from '../controls/Picker';
import { Segments } from '../controls/Segments';
import { showPercent } from '../format';
import { GraphFilm } from '../views/graph/GraphFilm';
import { GraphView } from '../views/graph/GraphView';
import { type Scene } from '../views/graph/scene';
import { ZoomButtons } from '../views/graph/ZoomButtons';
import {
  byClass,
  colouringOf,
  entropyColouring,
  errorColouring,
  QUANTITIES,
  type Quantity,
  type Shown,
} from './colourings';

type Common = Omit<Parameters<typeof GraphView>[0], 'colouring'>;

function FilmView({
  film,
  shown: { data, known, result },
  ...common
}: Common & { film: Film; shown: Shown }): ReactNode {
  const { title } = film;
  const colouringOfFrame = useCallback(
    ({ labels, strength }: FilmFrame) => ({
      ...byClass(title, data, labels ?? overlaid(result?.labels ?? known, known)),
      strength,
    }),
    [title, data, result, known],
  );
  return <GraphFilm {...common} film={film} colouringOf={colouringOfFrame} />;
}

interface ClassMapsProps {
  scene: Scene;
  shown: Shown;
  baselines: { title: string; result?: ClassResult }[];
  selected?: number;
  onPick: (node: number) => void;
}

/** The prediction, and beside it one of the method's films, the entropy or a baseline's errors, with one zoom. */
export function ClassMaps({ scene, shown, baselines, selected, onPick }: ClassMapsProps): ReactNode {
  const { data, known, truth, result } = shown;
  const [quantity, setQuantity] = useState<Quantity>('predicted');
  const [besideName, setBesideName] = useState<string>();
  const [zoom, setZoom] = useState(zoomIdentity);
  const films = result?.films ?? [];
  const names = [
    ...films.map(({ title }) => title),
    'Uncertainty',
    ...baselines.map(({ title }) => `Errors of ${title}`),
  ];
  const place = Math.max(0, names.indexOf(besideName ?? ''));
  const [film, name] = [films.at(place), names[place]];
  const rival = place > films.length ? baselines[place - films.length - 1].result : undefined;
  const main = useMemo(() => colouringOf(quantity, shown), [quantity, shown]);
  const beside = useMemo(
    () => (rival ? errorColouring(name, rival.labels, truth) : entropyColouring(shown)),
    [rival, name, truth, shown],
  );

  const describe = (node: number): ReactNode => (
    <>
      <strong>{data.ids[node]}</strong>
      {known[node] >= 0 && <span>known: {data.classes[known[node]]}</span>}
      {known[node] < 0 && data.labels[node] >= 0 && <span>hidden: {data.classes[data.labels[node]]}</span>}
      {known[node] < 0 && result && (
        <span>
          predicted: {data.classes[result.labels[node]]},{' '}
          {showPercent(result.probabilities[node * data.classes.length + result.labels[node]])}
        </span>
      )}
    </>
  );
  const common = { scene, ids: data.ids, selected, describe, zoom, onZoom: setZoom, onPick };
  return (
    <>
      <div className="toolbar">
        <Segments legend="Show" value={quantity} onChange={setQuantity} options={QUANTITIES} />
        <Picker label="Beside it" names={names} value={place} onChange={(i) => setBesideName(names[i])} />
        <div className="buttons">
          <ZoomButtons zoom={zoom} onZoom={setZoom} />
        </div>
      </div>
      <div className="maps" data-testid="maps">
        <GraphView {...common} colouring={main} />
        {film ? (
          <FilmView key={name} {...common} film={film} shown={shown} />
        ) : (
          <GraphView {...common} colouring={beside} />
        )}
      </div>
    </>
  );
}
