import { OUTPUT, runFfmpeg, streamOutput } from '../ffmpeg/run.ts';
import { type Context, drawScene, SCENE } from './scene.ts';
import { TAPE_FILTERS, tapeSound, wear } from './wear.ts';

const WIDTH = 720;
const FIELD_HEIGHT = 240;
const FIELD_RATE = 60_000 / 1001;
const SECONDS = 4;

function newField(): Context {
  const context = new OffscreenCanvas(WIDTH, FIELD_HEIGHT).getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error('This browser cannot draw off screen.');
  return context;
}

/** Draws each field on its own, at its own moment and height, as a camera would. */
async function* fields(): AsyncGenerator<Uint8Array> {
  const [context, worn] = [newField(), newField()];
  for (let field = 0; field < 60 * SECONDS; field++) {
    context.setTransform(WIDTH / SCENE.width, 0, 0, FIELD_HEIGHT / SCENE.height, 0, field % 2 ? -0.25 : 0.25);
    drawScene(context, field / FIELD_RATE);
    wear(context, worn, field);
    yield new Uint8Array(worn.getImageData(0, 0, WIDTH, FIELD_HEIGHT).data.buffer);
  }
}

/** Makes a few seconds of a worn tape with bad sound, captured as MPEG-2. Needs a browser. */
export async function makeSample(signal?: AbortSignal): Promise<File> {
  const args = [
    ...['-f', 'rawvideo', '-pix_fmt', 'rgba', '-s', `${WIDTH}x${FIELD_HEIGHT}`, '-r', '60000/1001', '-i', '/in'],
    ...['-f', 'lavfi', '-i', tapeSound(SECONDS), '-vf', `format=yuv420p,${TAPE_FILTERS},weave=top`],
    ...['-r', '30000/1001', '-aspect', '4:3'],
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
