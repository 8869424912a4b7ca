// What a browser gives `@ffmpeg/ffmpeg` as its `coreURL`. Node, where that library refuses to run, has ffmpeg.worker.ts.
import { ffmpegWorker } from '../src/media/ffmpeg/worker.ts';
import { libraryCore } from '../src/platform/browser/ffmpeg-core.ts';

export default (): object => libraryCore(ffmpegWorker);
