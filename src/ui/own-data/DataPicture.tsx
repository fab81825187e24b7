import { zoomIdentity } from 'd3';
import { useMemo, useState, type ReactNode } from 'react';
import type { Molecule } from '../../data/molecules/molecule';
import type { LabelledNodes } from '../../data/network/labelled-nodes';
import type { LinkedNodes } from '../../data/network/linked-nodes';
import type { NodeData } from '../../data/network/node-data';
import type { Series } from '../../data/series/series';
import type { TwoViews } from '../../data/views/two-views';
import type { TaskTypes } from '../../tasks/task';
import { Picker } from '../controls/Picker';
import { byDegree } from '../link-prediction/colourings';
import { MoleculesPicture } from '../molecules/MoleculesPicture';
import { byClass } from '../node-classification/colourings';
import { TwoGraphs } from '../relations/TwoGraphs';
import { useTwoScenes } from '../relations/use-two-scenes';
import { BandChart } from '../views/BandChart';
import { METHOD_COLOURS, valueColours } from '../views/colours';
import { GraphView } from '../views/graph/GraphView';
import type { Colouring } from '../views/graph/paint';
import { drawableOf, useScene } from '../views/graph/use-scene';
import { timeAxisOf } from '../views/time-axis';

type Network = NodeData | LabelledNodes | LinkedNodes;

function colouringOf(data: Network): Colouring {
  if ('classes' in data) return byClass('Your labels (grey is empty)', data, data.labels);
  if (!('target' in data)) return byDegree('Your graph', data.graph);
  const { name, values } = data.target;
  return { title: 'Your values (grey is empty)', label: name, values, colours: valueColours(values) };
}

function ViewsPicture({ data }: { data: TwoViews }): ReactNode {
  const scene = useTwoScenes(data.views);
  return typeof scene === 'string' ? (
    <div className="placeholder">{scene}</div>
  ) : (
    <TwoGraphs scene={scene} data={data} onPick={() => {}} />
  );
}

function NetworkPicture({ data }: { data: Network }): ReactNode {
  const { ids } = data;
  const scene = useScene('coordinates' in data ? drawableOf(data) : data);
  const [zoom, setZoom] = useState(zoomIdentity);
  const colouring = useMemo(() => colouringOf(data), [data]);
  if (typeof scene === 'string') return <div className="placeholder">{scene}</div>;
  const describe = (node: number): string => {
    const value = colouring.values[node];
    return `${ids[node]}: ${Number.isNaN(value) ? 'empty' : 'classes' in data ? data.classes[value] : value}`;
  };
  return (
    <GraphView
      scene={scene}
      ids={ids}
      colouring={colouring}
      describe={describe}
      zoom={zoom}
      onZoom={setZoom}
      onPick={() => {}}
    />
  );
}

function SeriesPicture({ series }: { series: Series }): ReactNode {
  const columns = [...series.targets, ...series.controls];
  const [picked, setPicked] = useState(0);
  const { name, values } = columns[picked];
  return (
    <div>
      <Picker
        label="Column"
        names={columns.map((column) => column.name)}
        value={picked}
        onChange={setPicked}
      />
      <BandChart
        title="Your values"
        unit={name}
        axis={timeAxisOf(series)}
        height={260}
        traces={[{ label: name, values, colour: METHOD_COLOURS[0], style: 'dots' }]}
      />
    </div>
  );
}

export default function DataPicture({ data }: { data: TaskTypes['data'] | undefined }): ReactNode {
  if (!data) return <div className="placeholder">This is too large to draw here.</div>;
  if ('molecules' in data) return <MoleculesPicture molecules={data.molecules as Molecule[]} />;
  if ('views' in data) return <ViewsPicture data={data as TwoViews} />;
  return 'series' in data ? (
    <SeriesPicture series={data.series as Series} />
  ) : (
    <NetworkPicture data={data as Network} />
  );
}
