import { zoomIdentity } from 'd3';
import { useMemo, useState, type ReactNode } from 'react';
import type { NodeData } from '../../data/network/node-data';
import type { Series } from '../../data/series/series';
import type { TaskTypes } from '../../tasks/task';
import { Picker } from '../controls/Picker';
import { BandChart } from '../views/BandChart';
import { METHOD_COLOURS, valueColours } from '../views/colours';
import { GraphView } from '../views/graph/GraphView';
import { useScene } from '../views/graph/use-scene';
import { timeAxisOf } from '../views/time-axis';

function NetworkPicture({ data }: { data: NodeData }): ReactNode {
  const { ids, target } = data;
  const scene = useScene(data, false);
  const [zoom, setZoom] = useState(zoomIdentity);
  const colouring = useMemo(
    () => ({
      title: 'Your values (grey is empty)',
      label: target.name,
      values: target.values,
      colours: valueColours(target.values),
    }),
    [target],
  );
  if (typeof scene === 'string') return <div className="placeholder">{scene}</div>;
  const describe = (node: number): string =>
    `${ids[node]}: ${Number.isNaN(target.values[node]) ? 'empty' : target.values[node]}`;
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
  return 'series' in data ? (
    <SeriesPicture series={data.series as Series} />
  ) : (
    <NetworkPicture data={data as NodeData} />
  );
}
