import type { EncodedVideo, EncodeJob } from './encoding.ts';
import { encodeWithFfmpeg } from './ffmpeg-encoder.ts';
import { isBrowserCodec } from './webcodecs-config.ts';
import { encodeWithBrowser } from './webcodecs-encoder.ts';

export const encodeVideo = (job: EncodeJob): Promise<EncodedVideo> =>
  isBrowserCodec(job.encoding.codec) ? encodeWithBrowser(job) : encodeWithFfmpeg(job);
