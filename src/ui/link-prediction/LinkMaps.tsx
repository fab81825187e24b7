import { zoomIdentity } from 'd3';
import { useCallback, useMemo, useState, type ReactNode } from 'react';
import { counted } from '../../data/errors';
import { edgesOf, neighboursOf, pairsAt, type Graph } from '../../data/graph';
import type { CloserLook, LinkResult, LinkSplit, NodeMap } from '../../tasks/link-prediction/types';
import { Picker } from '../controls/Picker';
import { Segments } from '../controls/Segments';
import { LINK_COLOUR, valueColours } from '../views/colours';
import { GraphFilm } from '../views/graph/GraphFilm';
import { GraphView } from '../views/graph/GraphView';
import { discAt, dotRadius, INNER_DOT, withEdges, withMarked, type Scene } from '../views/graph/scene';
import { ZoomButtons } from '../views/graph/ZoomButtons';
import { byDegree, byLinkTo } from './colourings';

const CANDIDATES_DRAWN = 30;
const CROWDED = 1500;
const MARKED = { candidates: 'Likeliest', hidden: 'Hidden edges' };

type Common = Omit<Parameters<typeof GraphView>[0], 'colouring'>;

/** Small dots and, on a crowded graph, faint edges, so that marks and rings stand out. */
function backdrop(scene: Scene, graph: Graph): Scene {
  const edges = edgesOf(graph);
  const isDrawnAsDots = scene.under !== undefined;
  const radius = Math.max(1.2, Math.round(10 * INNER_DOT * dotRadius(graph.size)) / 10);
  const shapes = isDrawnAsDots ? scene.shapes.map((_, node) => discAt(scene, node, radius)) : scene.shapes;
  return withEdges(
    { ...scene, shapes },
    { ...edges, weight: edges.weight.fill(Number(edges.source.length < CROWDED)) },
  );
}

function MapView({ map, graph, ...common }: Common & { map: NodeMap; graph: Graph }): ReactNode {
  const { title, valueName = '' } = map;
  const colouringOf = useCallback(
    ({ values: given }: NodeMap['frames'][number]) => {
      if (!given) return byDegree(title, graph);
      const values = Float64Array.from(given);
      return { title, label: valueName, values, colours: valueColours(values) };
    },
    [title, valueName, graph],
  );
  return <GraphFilm {...common} film={map} colouringOf={colouringOf} />;
}

interface LinkMapsProps {
  scene: Scene;
  ids: readonly string[];
  split: LinkSplit;
  result?: LinkResult;
  look?: CloserLook;
  onPick: (node: number) => void;
}

/** The training graph with some pairs marked, and beside it one node's links or one of the method's maps, with one zoom. */
export function LinkMaps({
  scene: whole,
  ids,
  split: { training, heldOut },
  result,
  look,
  onPick,
}: LinkMapsProps): ReactNode {
  const [marked, setMarked] = useState<keyof typeof MARKED>('candidates');
  const [besideName, setBesideName] = useState<string>();
  const [zoom, setZoom] = useState(zoomIdentity);
  const maps = result?.maps ?? [];
  const names = ['One node’s links', ...maps.map(({ title }) => title)];
  const place = Math.max(0, names.indexOf(besideName ?? ''));
  const best = result?.best;

  const scene = useMemo(() => backdrop(whole, training), [whole, training]);
  const mainScene = useMemo(
    () =>
      marked === 'hidden'
        ? withMarked(scene, heldOut.links, LINK_COLOUR, 'dashed')
        : best
          ? withMarked(
              scene,
              pairsAt(best, [...best.source.subarray(0, CANDIDATES_DRAWN).keys()]),
              LINK_COLOUR,
            )
          : scene,
    [scene, marked, heldOut, best],
  );
  const main = useMemo(
    () =>
      byDegree(marked === 'hidden' ? 'The hidden edges, dashed' : 'The likeliest links, in orange', training),
    [marked, training],
  );
  const beside = useMemo(
    () =>
      look
        ? byLinkTo(ids[look.node], look)
        : { ...byDegree('One node’s links', training), strength: new Float64Array(ids.length) },
    [look, ids, training],
  );

  const describe = (node: number): ReactNode => (
    <>
      <strong>{ids[node]}</strong>
      <span>{counted(neighboursOf(training, node).length, 'neighbour')}</span>
      {look && look.node !== node && (
        <span>
          link to {ids[look.node]}: {look.links.p[node].toFixed(3)}
        </span>
      )}
    </>
  );
  const common = { scene, ids, selected: look?.node, describe, zoom, onZoom: setZoom, onPick };
  return (
    <>
      <div className="toolbar">
        <Segments legend="Mark" value={marked} onChange={setMarked} options={MARKED} />
        <Picker label="Beside it" names={names} value={place} onChange={(i) => setBesideName(names[i])} />
        <div className="buttons">
          <ZoomButtons zoom={zoom} onZoom={setZoom} />
        </div>
      </div>
      <div className="maps" data-testid="maps">
        <GraphView {...common} scene={mainScene} colouring={main} />
        {place > 0 ? (
          <MapView key={names[place]} {...common} map={maps[place - 1]} graph={training} />
        ) : (
          <GraphView {...common} colouring={beside} />
        )}
      </div>
    </>
  );
}
