import { host } from '#host';
import { ffmpegWorker } from '../src/media/ffmpeg/worker.ts';

host.expose(ffmpegWorker);
