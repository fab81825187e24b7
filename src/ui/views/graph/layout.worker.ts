import { expose } from 'comlink';
import { layOutGraph } from './layout';

expose(layOutGraph);
