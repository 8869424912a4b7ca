// Burns subtitles in: the last thing that happens to the pictures, in the very format that the encoder gets.
import { type Clip, deriveClip, type Job } from '../engine/clip.ts';
import { shownPart, turnedRect, turnedSize, turnsOf, WHOLE } from '../engine/framing.ts';
import type { GraphNode } from '../engine/node.ts';
import { toNumber } from '../engine/rational.ts';
import { SOURCE_NAME } from '../engine/timeline.ts';
import type { Packet } from '../matroska/model.ts';
import { cacheKey } from '../media/index/cache-key.ts';
import { hasPictures, type InputTrack, lazily, type Media } from '../media/media.ts';
import { UserError } from '../platform/errors.ts';
import { listed } from '../platform/words.ts';
import type { FontFile } from '../sidecars/fonts/faces.ts';
import { coderFor, isBt709 } from './drawing/colours.ts';
import type { Cues, Drawer, Screen } from './drawing/drawer.ts';
import { attachedFonts, findFonts, type Fonts } from './drawing/fonts.ts';
import { paintFrame } from './drawing/paint.ts';
import { drawAt, drawerFor, isDrawable, isText, keepsOnlyForced, readCues } from './drawing/track.ts';
import type { Burning, PlannedTrack, Planning } from './model.ts';
import { cutByTime, piecesOf } from './pieces.ts';
import { planTracks } from './plan-tracks.ts';

/** A track over all of one source, in that source's time. So a cut cannot upset karaoke, or a picture's timer. */
interface Layer {
  readonly source: string;
  readonly track: PlannedTrack;
  read?: { readonly cues: Cues; readonly fonts: Fonts };
}

const WHOLE_SOURCE = cutByTime([[0, null]]);
const CANCEL_POLL_MS = 200;

/** Reading a track can take a pass over a whole film, and the studio plans again with each click. */
const lastRead = new WeakMap<InputTrack, { key: string; cues: Cues }>();
/** Clips are never disposed of, and libass has a memory of its own. */
const drawersInUse = new FinalizationRegistry((drawer: Drawer) => drawer[Symbol.dispose]?.());

function screenOf(clip: Clip, source: Clip): Screen {
  const { left, top, width, height } = turnedRect(shownPart(clip, source), WHOLE, turnsOf(source));
  const shown = turnedSize({ width: clip.width * toNumber(clip.props.sar), height: clip.height }, turnsOf(clip));
  return {
    ...turnedSize(clip, turnsOf(clip)),
    aspect: shown.width / shown.height,
    source: { left: -left / width, top: -top / height, width: 1 / width, height: 1 / height },
    stored: turnedSize(source, turnsOf(source)),
    isBt709: isBt709(source),
  };
}

/** Names all that decides a track's cues. */
async function keyOf({ entry, header, pieces }: PlannedTrack): Promise<string> {
  const read = pieces.map(async ({ part: { input, track, timing }, start, sourceStart, end, sourceEnd }) => {
    const { file, encoding } = input.media;
    return [await cacheKey(file), encoding, track.number, timing.timeOf?.(0), start, end, sourceStart, sourceEnd];
  });
  return JSON.stringify([entry.burn, entry.timestamps, header.flags?.forced, await Promise.all(read)]);
}

async function cuesOf(track: PlannedTrack, signal: AbortSignal, onRead?: (seconds: number) => void): Promise<Cues> {
  const [key, lead] = [await keyOf(track), track.pieces[0].part.track];
  const known = lastRead.get(lead);
  if (known?.key === key) return known.cues;
  const cues: Packet[] = [];
  for await (const cue of readCues(track, signal)) {
    cues.push(cue);
    onRead?.(cue.time / 1e9);
  }
  lastRead.set(lead, { key, cues });
  return cues;
}

/** Runs work that takes a signal for as long as a job is wanted. */
async function whileWanted(job: Job, work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const stop = new AbortController();
  const timer = setInterval(() => job.isWanted() || stop.abort(), CANCEL_POLL_MS);
  await work(stop.signal).finally(() => clearInterval(timer));
}

function burntClip(clip: Clip, source: Clip, layers: readonly Layer[], burning: Burning, warnings: Set<string>): Clip {
  const [screen, paint] = [screenOf(clip, source), { turns: turnsOf(clip), code: coderFor(clip) }];
  const reading: GraphNode = { inputs: [] };
  const drawers = lazily(() =>
    Promise.all(
      layers.map(async ({ track, read }) => {
        const drawer = read && read.cues.length > 0 ? await drawerFor(track.header, read.cues, read.fonts) : undefined;
        if (drawer) drawersInUse.register(reading, drawer);
        return drawer;
      }),
    ),
  );
  async function spritesAt(n: number, job: Job) {
    if (layers.some(({ read }) => !read)) await job.share(reading, 0, (own) => whileWanted(own, burning.prepare));
    const span = clip.timeline.spans(clip.timeline.time(n), clip.timeline.time(n + 1)).at(0);
    if (!span) return [];
    const seconds = Math.min(toNumber(span.sourceStart), toNumber(span.sourceEnd));
    const drawn = (await drawers()).map(async (drawer, index) => {
      const { source: name, track } = layers[index];
      if (!drawer || name !== span.source) return [];
      const { sprites, warning } = await drawAt(drawer, seconds, screen);
      // Letters that no font has were told of with the fonts.
      if (warning && !isText(track.header)) warnings.add(warning);
      return sprites;
    });
    return (await Promise.all(drawn)).flat();
  }
  return deriveClip(clip, { reads: [clip, reading] }, async (n, job) => {
    const [frame, sprites] = await Promise.all([job.frame(clip, n), spritesAt(n, job)]);
    return { planes: await paintFrame(job, frame, sprites, paint), props: frame.props };
  });
}

async function tracksToBurn(planning: Planning, clips: ReadonlyMap<string, Media>): Promise<PlannedTrack[]> {
  const framing = { cut: WHOLE_SOURCE, clips, passesThrough: false, hasPictures: true };
  const tracks = await planTracks({ ...planning, container: 'mkv' }, framing, 'burnt');
  const odd = tracks.find(({ header }) => !isDrawable(header));
  if (odd) throw new UserError(`${odd.label} is of a kind that cannot be burnt in.`);
  if (tracks.length === 0) planning.warn('The recipe burns in subtitles, but it picks none.');
  const whole = tracks.filter((track) => !keepsOnlyForced(track)).map(({ label }) => label);
  if (whole.length > 1) planning.warn(`${listed(whole)} are all burnt in, and may cover each other.`);
  return tracks;
}

/** `clip` has integer samples, and comes from `source`. */
export async function planBurn(
  planning: Planning,
  clip: Clip | undefined,
  source: Clip,
  clips: ReadonlyMap<string, Media>,
): Promise<Burning> {
  if (!clip) throw new UserError('Subtitles can only be burnt in if the video track is kept.');
  const { project } = planning;
  const tracks = await tracksToBurn(planning, clips);
  const layers = tracks.flatMap((track) =>
    [SOURCE_NAME, ...clips.keys()].flatMap((name): Layer[] => {
      const spans = WHOLE_SOURCE.spans.map((span) => ({ ...span, source: name }));
      const pieces = piecesOf({ ...WHOLE_SOURCE, spans }, track.placements);
      return pieces.length > 0 ? [{ source: name, track: { ...track, pieces } }] : [];
    }),
  );
  const attached = tracks.some(({ header }) => isText(header)) ? await attachedFonts(project) : [];
  const warnings = new Set<string>();
  const seconds = toNumber(source.timeline.time(source.numFrames));

  async function read(layer: Layer, signal: AbortSignal, onProgress?: (fraction: number) => void): Promise<void> {
    const { track } = layer;
    const cues = await cuesOf(track, signal, (reached) => onProgress?.(Math.min(reached / seconds, 1)));
    if (cues.length === 0)
      warnings.add(`${track.label} has no ${keepsOnlyForced(track) ? 'forced ' : ''}subtitles to burn in.`);
    const places = project.files.fontPlaces?.(track.pieces[0].part.input.name) ?? [];
    const fonts = isText(track.header) ? await findFonts(track, cues, { attached, places }, signal) : undefined;
    fonts?.warnings.forEach((warning) => warnings.add(warning));
    layer.read ??= { cues, fonts: fonts ?? { files: [] } };
  }

  // A subtitle file is quick to read, so what it lacks is known beforehand.
  for (const layer of layers) {
    const isQuick = layer.track.pieces.every(({ part }) => !hasPictures(part.input.media));
    if (isQuick) await read(layer, new AbortController().signal);
  }
  warnings.forEach(planning.warn);
  const namesOf = (fonts: readonly FontFile[]) => fonts.map(({ name, size }) => `${name} ${size}`);
  const burning: Burning = {
    tracks,
    warnings,
    get clip() {
      return burnt;
    },
    async prepare(signal, onProgress) {
      for (const layer of layers) if (!layer.read) await read(layer, signal, onProgress);
    },
    async key() {
      const found = layers.flatMap(({ read }) => read?.fonts.files.filter((file) => !attached.includes(file)) ?? []);
      return [...(await Promise.all(layers.map(({ track }) => keyOf(track)))), ...namesOf([...attached, ...found])];
    },
  };
  const burnt = burntClip(clip, source, layers, burning, warnings);
  return burning;
}
