import { zoomIdentity } from 'd3';
import { useCallback, useMemo, useState, type ReactNode } from 'react';
import type { Sensors } from '../../data/sensors/sensors';
import { compareEdges } from '../../tasks/network-forecast/scores';
import type { ForecastResult } from '../../tasks/network-forecast/types';
import type { Contender } from '../cells/contenders';
import { Player } from '../controls/Player';
import { Slider } from '../controls/Slider';
import { showNumber } from '../format';
import {
  LINK_COLOUR,
  METHOD_COLOURS,
  RIGHT_COLOUR,
  uncertaintyColours,
  valueColours,
} from '../views/colours';
import { GraphView } from '../views/graph/GraphView';
import { withMarked, type Scene } from '../views/graph/scene';
import { Pictures, PictureView } from '../views/PictureView';
import { useAnswer } from '../worker/use-answer';
import type { RunHandle } from '../worker/use-run';
import { fanPicture } from './forecast-pictures';

/** With more, only those into the chosen site are drawn. */
const MOST_EDGES_DRAWN = 300;

/** The learned graph, against the user's if there is one. */
function withLearned(
  scene: Scene,
  { layout: { sites, arcs } }: Sensors,
  edges: NonNullable<ForecastResult['edges']>,
  site: number,
): { scene: Scene; caption: string } {
  const { right, spurious, missed } = compareEdges(edges, arcs ?? { source: [], target: [] }, sites.length);
  const isCrowded = right.length + spurious.length + missed.length > MOST_EDGES_DRAWN;
  const mark = (onto: Scene, keys: number[], colour: string, style?: 'dashed'): Scene => {
    const drawn = keys.filter((key) => !isCrowded || key % sites.length === site);
    return withMarked(
      onto,
      {
        source: drawn.map((key) => Math.floor(key / sites.length)),
        target: drawn.map((key) => key % sites.length),
      },
      colour,
      style,
    );
  };
  const bare = { ...scene, under: undefined };
  const scope = isCrowded ? `The learned edges into ${sites[site]}` : 'The learned edges';
  if (!arcs)
    return {
      scene: mark(bare, spurious, METHOD_COLOURS[0]),
      caption: `${scope}, where their probability is above a half.`,
    };
  return {
    scene: mark(mark(mark(bare, missed, 'grey', 'dashed'), right, RIGHT_COLOUR), spurious, LINK_COLOUR),
    caption: `${scope}: green if they are in the given graph (${right.length}), orange if not (${spurious.length}). Dashed ones were not found (${missed.length}).`,
  };
}

interface ForecastViewsProps {
  scene: Scene;
  data: Sensors;
  result: ForecastResult;
  contenders: Contender<ForecastResult>[];
  /** Given once the model is trained. */
  worker: RunHandle['worker'];
}

/** The forecast and its spread over the sites, and one site's fan, from a chosen origin. */
export function ForecastViews({ scene, data, result, contenders, worker }: ForecastViewsProps): ReactNode {
  const {
    series,
    places,
    values,
    layout: { sites },
  } = data;
  const {
    origins,
    mean,
    sd,
    edges,
    byHorizon: { length: horizon },
  } = result;
  const [chosen, setChosen] = useState<number>();
  const [lead, setLead] = useState(Infinity);
  const [site, setSite] = useState(0);
  const [zoom, setZoom] = useState(zoomIdentity);
  const place = Math.min(chosen ?? Math.floor((origins.length - 1) / 2), origins.length - 1);
  const [origin, h] = [origins[place], Math.min(lead, horizon - 1)];
  const look = useAnswer(
    worker,
    useCallback((asked) => asked.forecastOf(origin, site), [origin, site]),
  );
  const start = (place * horizon + h) * sites.length;

  const scales = useMemo(() => [valueColours(values), uncertaintyColours(sd)], [values, sd]);
  const hasEdges = edges !== undefined;
  const colourings = useMemo(
    () =>
      [mean, sd].map((cells, side) => ({
        title: side === 0 ? 'Forecast' : hasEdges ? 'Spread, and the learned graph' : 'Spread',
        label: side === 0 ? 'value' : 'standard deviation',
        values: cells.slice(start, start + sites.length),
        colours: scales[side],
      })),
    [mean, sd, start, sites, scales, hasEdges],
  );
  const learned = useMemo(() => edges && withLearned(scene, data, edges, site), [scene, data, edges, site]);
  const describe = (at: number): ReactNode => (
    <>
      <strong>{sites[at]}</strong>
      <span>
        forecast {showNumber(mean[start + at])} ± {showNumber(sd[start + at], 2)}
      </span>
      <span>read {showNumber(values[(origin + h) * sites.length + at])}</span>
    </>
  );
  const common = { ids: sites, selected: site, describe, zoom, onZoom: setZoom, onPick: setSite };
  return (
    <>
      <div className="maps" data-testid="maps">
        <GraphView {...common} scene={scene} colouring={colourings[0]} />
        <div>
          <GraphView {...common} scene={learned?.scene ?? scene} colouring={colourings[1]} />
          {learned && <small>{learned.caption}</small>}
        </div>
      </div>
      <Player
        label="After"
        value={place}
        last={origins.length - 1}
        shown={series.labels[places.findLastIndex((step) => step < origin)]}
        onChange={setChosen}
      />
      {horizon > 1 && (
        <Slider label="Steps ahead" value={h} last={horizon - 1} shown={String(h + 1)} onChange={setLead} />
      )}
      <PictureView picture={fanPicture(data, contenders, place, site, look)} />
      <div className="node-card">
        <Pictures pictures={look?.pictures} />
      </div>
    </>
  );
}
