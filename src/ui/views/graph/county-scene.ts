import { geoIdentity, geoPath } from 'd3';
import { feature, mesh } from 'topojson-client';
import type { GeometryCollection, Topology } from 'topojson-specification';
import atlasUrl from 'us-atlas/counties-albers-10m.json?url';
import { SCENE, type Scene } from './scene';

type Regions = GeometryCollection<{ name: string }>;

/** The map of the counties with these FIPS codes. */
export async function countyScene(ids: readonly string[]): Promise<Scene> {
  const atlas = (await (await fetch(atlasUrl)).json()) as Topology<{ counties: Regions; states: Regions }>;
  const counties = new Map(
    feature(atlas, atlas.objects.counties).features.map((county) => [String(county.id), county]),
  );
  const stateNames = new Map(
    feature(atlas, atlas.objects.states).features.map((state) => [String(state.id), state.properties.name]),
  );
  const features = ids.flatMap((id) => counties.get(id) ?? []);
  const path = geoPath(
    geoIdentity().fitSize([SCENE.width, SCENE.height], { type: 'FeatureCollection', features }),
  ).digits(1);
  const centres = features.map((county) => path.centroid(county));
  return {
    x: Float64Array.from(centres, ([x]) => x),
    y: Float64Array.from(centres, ([, y]) => y),
    shapes: features.map((county) => path(county) ?? ''),
    over: path(mesh(atlas, atlas.objects.states, (a, b) => a !== b)) ?? undefined,
    names: features.map(
      (county) => `${county.properties.name}, ${stateNames.get(String(county.id).slice(0, 2))}`,
    ),
  };
}
