// Six recordings of a gasoline engine, joined into one table.
import { textFile } from '../source-file';
import { linesIn, pinned, type CatalogEntry } from './entry';

const FOLDER = 'boschresearch/Bosch-Engine-Datasets/16d1bae048f5aa9459a5d1f98c695a05ba63c032/gengine2';
const CONTROLS = ['speed', 'load', 'lambda', 'ignition'];
const OUTPUTS = ['PN', 'HC', 'NOx', 'Temp', 'CatalystTemp'];
/** The publisher keeps the recordings from this number on for testing. */
const FIRST_TEST = 16;

const RECORDINGS = (
  [
    [3, 2_696_959, '19dd105780dfc7ea8a8ef96a3d600b991b64f146f853e8c5ba65da3cd50c32f7'],
    [6, 1_793_371, 'ad1766bb36587c1fe1fce2509255c5dfb1e4412412b69ea6334945fa0200334b'],
    [8, 2_073_645, '0cc8794f503eea2f560baa102b2857620bba74e63990a1e59f75e5299d188584'],
    [10, 2_092_827, 'c9133e9e48fdf0ddd1c848ecb996f12a16a5adad08d5a407fce6bd949834e111'],
    [17, 2_682_252, 'c638ce3764d40528846014c2f8cdf329d927324645f4b38a520f004f89d556ef'],
    [21, 2_652_087, 'b0831c0277c1866ab4eb21addac26e14bd09ff31e28fe01f237e7afff33247f5'],
  ] as const
).map(([number, bytes, sha256]) => ({
  number,
  file: pinned(FOLDER, `raw_${String(number).padStart(6, '0')}_measurement_000000.csv`, bytes, sha256),
}));

export const engine: CatalogEntry = {
  id: 'engine',
  task: 'dynamics',
  title: 'Emissions and temperatures of a gasoline engine',
  credit:
    'Bosch, with Longi et al., “Traversing time with multi-resolution Gaussian process state-space models”',
  licence: 'CC BY-SA 4.0',
  downloads: RECORDINGS.map(({ file }) => file),
  async load(fetchFile) {
    const [lines, heldOut]: [string[], number[]] = [[], []];
    for (const { number, file } of RECORDINGS) {
      for (const line of linesIn(await fetchFile(file))) {
        if (number >= FIRST_TEST) heldOut.push(lines.length);
        lines.push(`${number},${line}`);
      }
    }
    const text = [['recording', ...CONTROLS, ...OUTPUTS].join(), lines.join('\n')].join('\n');
    return {
      files: { series: textFile('engine.csv', text) },
      split: { heldOut },
      controls: CONTROLS,
      target: ['Temp'],
    };
  },
};
