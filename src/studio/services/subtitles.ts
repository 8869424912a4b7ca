// The subtitle track that the viewer shows.
import type { Packet } from '../../matroska/model.ts';
import { isBt709 } from '../../output/drawing/colours.ts';
import type { Drawer, Drawn, Screen } from '../../output/drawing/drawer.ts';
import { attachedFonts } from '../../output/drawing/fonts.ts';
import { paintImage } from '../../output/drawing/paint.ts';
import { drawAt, drawerFor, isDrawable, readCues } from '../../output/drawing/track.ts';
import { cutByTime } from '../../output/pieces.ts';
import { UserError } from '../../platform/errors.ts';
import type { TrackEntry } from '../../project/schema/tracks.ts';
import { openDraft, planTrack } from './inputs.ts';
import { engine, session } from './session.ts';
import type { Draft } from './types.ts';

const PROGRESS_EVERY_MS = 250;

let shown: Drawer | undefined;
let drawing: Promise<unknown> = Promise.resolve();

/**
 * Reads a track through all the joined parts and with its delay, which `draw` then shows until `signal` aborts.
 * `onRead` hears how many seconds of it have been read.
 */
export async function show(
  draft: Draft,
  { burn, ...entry }: TrackEntry,
  signal: AbortSignal,
  onRead: (seconds: number) => void,
): Promise<void> {
  const project = await openDraft(draft, signal);
  const track = await planTrack(project, entry, cutByTime([[0, null]]));
  if (!track || !isDrawable(track.header)) throw new UserError('The viewer cannot draw this kind of subtitles.');
  const cues: Packet[] = [];
  const drawer = await drawerFor(track.header, cues, { files: await attachedFonts(project) });
  signal.throwIfAborted();
  const stopped = new Promise((resolve) => signal.addEventListener('abort', resolve));
  shown = drawer;
  try {
    let told = performance.now();
    for await (const cue of readCues({ ...track, entry: { ...entry, burn } }, signal)) {
      cues.push(cue);
      if (performance.now() - told < PROGRESS_EVERY_MS) continue;
      told = performance.now();
      onRead(cue.time / 1e9);
    }
    onRead(Infinity);
    await stopped;
  } finally {
    if (shown === drawer) shown = undefined;
    await drawing;
    drawer[Symbol.dispose]?.();
  }
}

/** What the subtitles show over one pane. */
export type Shown = Omit<Drawn, 'sprites'> & { readonly bitmap?: ImageBitmap };

export async function draw(seconds: number, screen: Omit<Screen, 'isBt709'>, signal: AbortSignal): Promise<Shown> {
  if (!session.source || !shown) return {};
  const drawn = drawAt(shown, seconds, { ...screen, isBt709: isBt709(session.source.clip) });
  drawing = Promise.allSettled([drawing, drawn]).then(() => undefined);
  const { sprites, ...rest } = await drawn;
  if (sprites.length === 0) return rest;
  const { buffer } = await engine.withJob({ signal, interactive: true }, (job) => paintImage(job, sprites, screen));
  const image = new ImageData(new Uint8ClampedArray(buffer), screen.width, screen.height);
  return { ...rest, bitmap: await createImageBitmap(image) };
}
