// The graphs of the tracks that the studio plays and draws. They are made as an export makes them, and kept while they last.
import { durationOf } from '../../engine/timeline.ts';
import type { Media } from '../../media/media.ts';
import { keptForms } from '../../output/audio/plan-encoding.ts';
import { keptTimes } from '../../output/audio/track-sound.ts';
import { type Cut, cutOf, piecesOf, playsForwards } from '../../output/pieces.ts';
import { UserError } from '../../platform/errors.ts';
import type { TrackEntry } from '../../project/schema/tracks.ts';
import { buildSoundGraph, keepsPitch, type SoundGraph } from '../../project/sound-steps.ts';
import { openTrackSource, type TrackSource } from '../../project/track-source.ts';
import { openDraft, planTrack } from './inputs.ts';
import { currentSource, engine, session } from './session.ts';
import type { Draft } from './types.ts';

/** Each holds a few decoders, which stop by themselves when they are idle. */
const MOST_HELD = 12;
/** The track as it is edited, and the two sides of a comparison. */
const GRAPHS_KEPT = 4;

interface Held {
  readonly source: Promise<TrackSource>;
  graphs: SoundGraph[];
}

/** The one that was used last comes last. */
const held = new Map<string, Held>();

const numbers = new WeakMap<Media, number>();
let opened = 0;

/** A file that has been closed and opened again gets another number. */
function numberOf(media: Media): number {
  if (!numbers.has(media)) numbers.set(media, opened++);
  return numbers.get(media) as number;
}

function hold(key: string, open: () => Promise<TrackSource>): Held {
  const track = held.get(key) ?? { source: open(), graphs: [] };
  held.delete(key);
  held.set(key, track);
  track.source.catch(() => held.delete(key));
  for (const [old, { source }] of [...held].slice(0, -MOST_HELD)) {
    held.delete(old);
    void source.then((each) => each[Symbol.asyncDispose]()).catch(() => undefined);
  }
  return track;
}

export interface HeardTrack {
  /** In source time. */
  readonly graph: SoundGraph;
  /** What the viewer's result keeps of the source. */
  readonly cut: Cut;
  readonly keepsPitch: boolean;
}

/** Steps that fail are passed over. */
export async function trackOf(
  draft: Draft,
  entry: TrackEntry,
  signal: AbortSignal,
  onProgress?: (fraction: number) => void,
): Promise<HeardTrack> {
  const { timeline } = currentSource().clip;
  const shown = cutOf(session.graph?.output.timeline ?? timeline);
  const [whole, cut] = [cutOf(timeline), { ...shown, spans: shown.spans.filter(playsForwards) }];
  const project = await openDraft(draft, signal);
  const planned = await planTrack(project, { ...entry, steps: undefined, audio: { codec: 'pcm' } }, whole);
  const forms = planned && ((await keptForms(piecesOf(cut, planned.placements))) ?? (await keptForms(planned.pieces)));
  if (!forms) throw new UserError('This track has no sound that can be read.');

  const steps = [...(entry.steps ?? []), ...(session.graph?.script?.soundSteps ?? [])];
  const { placements } = planned;
  const options = { format: forms.richest, duration: durationOf(timeline), keepsPitch: keepsPitch(steps) };
  const places = placements.map(({ part, ...place }) => [numberOf(part.input.media), part.track.number, place]);
  const isStretched = placements.some(({ stretch }) => stretch.num !== stretch.den);
  const key = JSON.stringify([places, options.format, options.duration, isStretched && options.keepsPitch]);
  const track = hold(key, () => openTrackSource(placements, options));
  const source = await track.source;

  const previous = { steps: track.graphs.flatMap((graph) => graph.steps) };
  const inputs = {
    source: source.sound,
    timeline,
    kept: keptTimes(cut, source),
    previous,
    expand: session.graph?.expandSound,
  };
  const graph = await buildSoundGraph(steps, { ...inputs, engine, signal, onProgress });
  track.graphs = [graph, ...track.graphs.filter(({ output }) => output !== graph.output)].slice(0, GRAPHS_KEPT);
  return { graph, cut, keepsPitch: options.keepsPitch };
}
