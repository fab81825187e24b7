import { threadListener, type Letter } from '../../engine/wasm/thread-listener';

const listen = threadListener();
addEventListener('message', ({ data }: MessageEvent<Letter>) => listen(data));
