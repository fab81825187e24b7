import { writeCsv } from '../csv';
import { textFile } from '../source-file';
import { numbersIn, readTable } from '../table';
import type { CatalogEntry, RemoteFile } from './entry';
import { torchShuffle } from './torch-shuffle';

const MUSAE =
  'https://raw.githubusercontent.com/benedekrozemberczki/MUSAE/5f901232957b6c9985d750aac48cda39a4b24285/input';

export const CHAMELEON: Record<'edges' | 'traffic', RemoteFile> = {
  edges: {
    name: 'chameleon_edges.csv',
    url: `${MUSAE}/edges/chameleon_edges.csv`,
    bytes: 332_440,
    sha256: 'b90d671846530ea7c0f6f6d0e3be98eb512ecd8e9741811940fe4029d991b266',
  },
  traffic: {
    name: 'chameleon_target.csv',
    url: `${MUSAE}/target/chameleon_target.csv`,
    bytes: 21_263,
    sha256: '5816b4731cbd156738095550d1f6e37caf6f4dabe1d660c035156408ae6bae43',
  },
};

export const chameleon: CatalogEntry = {
  id: 'wikipedia-chameleon',
  task: 'node-regression',
  title: 'Traffic to Wikipedia pages on chameleons',
  credit: 'Rozemberczki, Allen and Sarkar, “Multi-scale attributed node embedding”, 2021',
  licence: 'GPL-3.0',
  async load(fetchFile) {
    const [edges, traffic] = await Promise.all(
      [CHAMELEON.edges, CHAMELEON.traffic].map(async (file) => ({
        name: file.name,
        bytes: await fetchFile(file),
      })),
    );
    const table = readTable(traffic);
    const rows = Array.from(numbersIn(table, 1), (visits, row) => [table.rows[row][0], Math.log(visits)]);
    const nodes = textFile(traffic.name, writeCsv({ header: ['id', 'log traffic'], rows }));
    // The mask of Oskarsson, Sidén and Lindsten (2022).
    const heldOut = torchShuffle(rows.length, 42, 2 * rows.length).slice(0, Math.floor(rows.length / 2));
    return { files: { edges, nodes }, split: { heldOut } };
  },
};
