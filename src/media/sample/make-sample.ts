import { OUTPUT, runFfmpeg, streamOutput } from '../ffmpeg/run.ts';
import { drawScene, SCENE } from './scene.ts';

const WIDTH = 720;
const FIELD_HEIGHT = 240;
const FIELD_RATE = 60_000 / 1001;
const SECONDS = 4;

/** Draws each field on its own, at its own moment and height, as a camera would. */
async function* fields(): AsyncGenerator<Uint8Array> {
  const context = new OffscreenCanvas(WIDTH, FIELD_HEIGHT).getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error('This browser cannot draw off screen.');
  for (let field = 0; field < 60 * SECONDS; field++) {
    context.setTransform(WIDTH / SCENE.width, 0, 0, FIELD_HEIGHT / SCENE.height, 0, field % 2 ? -0.25 : 0.25);
    drawScene(context, field / FIELD_RATE);
    yield new Uint8Array(context.getImageData(0, 0, WIDTH, FIELD_HEIGHT).data.buffer);
  }
}

/** Makes a few seconds of interlaced MPEG-2 with sound, like a piece of a DVD. Needs a browser. */
export async function makeSample(signal?: AbortSignal): Promise<File> {
  const wheels = `anoisesrc=c=brown:a=0.3:seed=1:d=${SECONDS},tremolo=f=4:d=0.9`;
  const args = [
    ...['-f', 'rawvideo', '-pix_fmt', 'rgba', '-s', `${WIDTH}x${FIELD_HEIGHT}`, '-r', '60000/1001', '-i', '/in'],
    ...['-f', 'lavfi', '-i', wheels, '-vf', 'format=yuv420p,weave=top', '-r', '30000/1001', '-aspect', '16:9'],
    ...['-c:v', 'mpeg2video', '-q:v', '2', '-g', '15', '-flags', '+ildct', '-top', '1'],
    ...['-colorspace', 'smpte170m', '-color_primaries', 'smpte170m', '-color_trc', 'smpte170m'],
    ...['-c:a', 'ac3', '-ac', '2', '-f', 'mpegts', OUTPUT],
  ];
  const parts: BlobPart[] = [];
  for await (const chunk of streamOutput(runFfmpeg, { args, files: { '/in': fields() }, signal })) {
    parts.push(chunk as Uint8Array<ArrayBuffer>);
  }
  return new File(parts, 'sample.ts', { type: 'video/mp2t', lastModified: 0 });
}
