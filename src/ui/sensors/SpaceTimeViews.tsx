import { zoomIdentity } from 'd3';
import { useMemo, useState, type ReactNode } from 'react';
import { counted } from '../../data/errors';
import type { Sensors } from '../../data/sensors/sensors';
import { outageLength } from '../../tasks/space-time/split';
import type { SpaceTimeResult } from '../../tasks/space-time/types';
import type { Contender } from '../cells/contenders';
import { Picker } from '../controls/Picker';
import { Player } from '../controls/Player';
import { Segments } from '../controls/Segments';
import { Slider } from '../controls/Slider';
import { showNumber } from '../format';
import { BandChart, readingTraces, type Trace } from '../views/BandChart';
import {
  errorColours,
  METHOD_COLOURS,
  uncertaintyColours,
  valueColours,
  type ColourScale,
} from '../views/colours';
import { GraphView } from '../views/graph/GraphView';
import type { Scene } from '../views/graph/scene';
import { timeAxisOf } from '../views/time-axis';
import type { Hidden } from '../views/use-hidden';

const TOOLS = { hide: 'Hides', reveal: 'Reveals' };

interface Layer {
  title: string;
  cells: Float64Array;
  colours: ColourScale;
}

function layersOf(
  { values }: Sensors,
  heldOut: Uint8Array,
  contenders: readonly Contender<SpaceTimeResult>[],
): Layer[] {
  const colours = valueColours(values);
  const [{ result }, ...baselines] = contenders;
  const given = {
    title: 'Readings (grey is hidden)',
    cells: values.map((value, cell) => (heldOut[cell] ? NaN : value)),
    colours,
  };
  const all = { title: 'All readings', cells: values, colours };
  if (!result) return [given, all];
  const errors = result.mean.map((mean, cell) => (heldOut[cell] ? mean - values[cell] : NaN));
  return [
    given,
    { title: 'Posterior mean', cells: result.mean, colours },
    { title: 'Standard deviation', cells: result.sd, colours: uncertaintyColours(result.sd) },
    all,
    { title: 'Error at hidden readings', cells: errors, colours: errorColours(errors) },
    ...(result.fields ?? []).map(({ title, values: cells, isReading }) => ({
      title,
      cells,
      colours: isReading ? colours : errorColours(cells),
    })),
    ...baselines.flatMap(({ title, result: own }) => (own ? [{ title, cells: own.mean, colours }] : [])),
  ];
}

/** The middle one of the places that score highest. */
function peakOf(count: number, scoreAt: (place: number) => number): number {
  const scores = Array.from({ length: count }, (_, place) => scoreAt(place));
  const highest = scores.reduce((a, b) => Math.max(a, b));
  const peaks = [...scores.keys()].filter((place) => scores[place] === highest);
  return peaks[Math.floor(peaks.length / 2)];
}

interface SpaceTimeViewsProps {
  scene: Scene;
  data: Sensors;
  /** As the model was trained. The views open where most of it is hidden. */
  trained: Uint8Array;
  hidden: Hidden;
  contenders: Contender<SpaceTimeResult>[];
}

/** Two maps at one time, and one site through all times. */
export function SpaceTimeViews({ scene, data, trained, hidden, contenders }: SpaceTimeViewsProps): ReactNode {
  const {
    series,
    places,
    values,
    steps,
    layout: { sites },
  } = data;
  const { heldOut = trained } = hidden;
  const cellAt = (row: number, site: number): number => places[row] * sites.length + site;
  const [row, setRow] = useState(() =>
    peakOf(places.length, (at) =>
      trained.subarray(cellAt(at, 0), cellAt(at, sites.length)).reduce((a, b) => a + b, 0),
    ),
  );
  const [site, setSite] = useState(() => peakOf(sites.length, (at) => trained[cellAt(row, at)]));
  const [span, setSpan] = useState(outageLength(steps));
  const [tool, setTool] = useState<keyof typeof TOOLS>('hide');
  const [titles, setTitles] = useState(['', 'Posterior mean']);
  const [zoom, setZoom] = useState(zoomIdentity);
  const layers = useMemo(() => layersOf(data, heldOut, contenders), [data, heldOut, contenders]);
  const chosen = titles.map((title) =>
    Math.max(
      0,
      layers.findIndex((layer) => layer.title === title),
    ),
  );
  const [left, right] = chosen.map((place) => layers[place]);
  const colourings = useMemo(
    () =>
      [left, right].map(({ title, cells, colours }) => ({
        title,
        label: title === 'Standard deviation' ? 'standard deviation' : 'value',
        colours,
        values: cells.slice(places[row] * sites.length, (places[row] + 1) * sites.length),
      })),
    [left, right, places, row, sites],
  );
  const [{ result }] = contenders;

  const paint = (rows: readonly number[], some: readonly number[]): void =>
    hidden.set(
      rows.flatMap((at) => some.map((one) => cellAt(at, one))),
      tool === 'hide' ? 1 : 0,
    );
  const describe = (at: number): ReactNode => (
    <>
      <strong>{sites[at]}</strong>
      <span>
        {heldOut[cellAt(row, at)] ? 'hidden' : 'read'} {showNumber(values[cellAt(row, at)])}
      </span>
      {result && (
        <span>
          predicted {showNumber(result.mean[cellAt(row, at)])} ± {showNumber(result.sd[cellAt(row, at)], 2)}
        </span>
      )}
    </>
  );
  const along = (valueAt: (cell: number) => number): number[] =>
    places.map((_, at) => valueAt(cellAt(at, site)));
  const traces: Trace[] = [
    ...contenders
      .flatMap(({ title, result: own }, i) =>
        own
          ? [
              {
                label: title,
                values: along((cell) => own.mean[cell]),
                sd: i === 0 ? along((cell) => own.sd[cell]) : undefined,
                colour: METHOD_COLOURS[i % METHOD_COLOURS.length],
              },
            ]
          : [],
      )
      .toReversed(),
    ...readingTraces(
      'read',
      along((cell) => values[cell]),
      (at) => Boolean(heldOut[cellAt(at, site)]),
    ),
  ];
  return (
    <>
      <div className="toolbar">
        {['Show', 'Beside it'].map((label, side) => (
          <Picker
            key={label}
            label={label}
            names={layers.map(({ title }) => title)}
            value={chosen[side]}
            onChange={(place) => setTitles(titles.with(side, layers[place].title))}
          />
        ))}
      </div>
      <div className="maps" data-testid="maps">
        {colourings.map((colouring, side) => (
          <GraphView
            key={side}
            scene={scene}
            ids={sites}
            colouring={colouring}
            selected={site}
            describe={describe}
            zoom={zoom}
            onZoom={setZoom}
            onPick={setSite}
            onBox={(some) => paint([...places.keys()].slice(row, row + span), some)}
          />
        ))}
      </div>
      <Player
        label="Time"
        value={row}
        last={places.length - 1}
        shown={series.labels[row]}
        onChange={setRow}
      />
      <div className="toolbar">
        <Segments legend="A box" value={tool} onChange={setTool} options={TOOLS} />
        <Slider
          label="For"
          value={span - 1}
          last={Math.min(places.length, 100) - 1}
          shown={counted(span, 'row')}
          onChange={(less) => setSpan(less + 1)}
        />
        <div className="buttons">
          <button disabled={!hidden.undo} onClick={hidden.undo}>
            Undo boxes
          </button>
        </div>
      </div>
      <p>
        <small>
          Drag a box over a map; it holds from the time on show. By keyboard, Space starts and ends a box, and
          the arrows move its corner.
        </small>
      </p>
      <BandChart
        title={`Site ${sites[site]}`}
        unit="reading"
        axis={timeAxisOf(series)}
        traces={traces}
        height={230}
        cursor={row}
        onBrush={(rows) => paint(rows, [site])}
      />
    </>
  );
}
