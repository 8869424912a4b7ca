// When the open video was shot, and the parts that it falls into.
import { toNumber } from '../../engine/rational.ts';
import { frameAt } from '../../engine/timeline.ts';
import { formatDate } from '../../sidecars/dates.ts';
import { eventOf } from '../../output/album.ts';
import { playsForwards } from '../../output/pieces.ts';
import { planProject } from '../../output/plan.ts';
import { eventsOf, joinedTakes } from '../../project/events.ts';
import type { Recipe } from '../../project/schema.ts';
import { graphOf } from './graphs.ts';
import { openDraft } from './inputs.ts';
import { currentSource } from './session.ts';
import type { Draft } from './types.ts';

/** The date at the start of each take that has one. */
export async function dates(draft: Draft, signal: AbortSignal): Promise<string[]> {
  const takes = await joinedTakes(await openDraft(draft, signal), currentSource(), signal);
  return takes.flatMap(({ date }) => (date ? formatDate(date) : []));
}

export interface AlbumPart {
  /** The source frame that its title and its date are kept under. */
  readonly frame: number;
  /** A frame that shows what it is about. */
  readonly poster: number;
  readonly seconds: number;
  readonly title?: string;
  readonly date?: string;
}

/** The files that a split would make of the cuts. Neither steps nor codecs move them, so none can be in the way. */
export async function parts(
  draft: Draft,
  split: Recipe['split'],
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<AlbumPart[]> {
  const {
    version,
    append,
    inputs,
    source,
    trims,
    fit,
    chapters,
    editions,
    generateChapters,
    keep,
    date,
    events,
    eventGap,
  } = draft.recipe;
  const recipe: Recipe = {
    ...{ version, append, inputs, source, trims, fit, chapters, editions, generateChapters, date, events, eventGap },
    ...{ split, video: { codec: 'ffv1' }, keep: { ...keep, audio: false, subtitles: false } },
  };
  const plain = { ...draft, recipe };
  const [project, graph] = await Promise.all([openDraft(plain, signal), graphOf(plain, signal, onProgress)]);
  const { outputs } = await planProject(project, { container: 'mkv', graph });
  const { clip } = currentSource();
  const all = await eventsOf(project, currentSource(), signal);
  return outputs.map((file) => {
    const { frame, title, date: shot } = eventOf(file, all, clip);
    const span = file.cut?.spans.find(playsForwards);
    const poster = span ? Math.floor((2 * frame + frameAt(clip.timeline, span.sourceEnd)) / 3) : frame;
    return {
      frame,
      poster,
      title,
      date: shot && formatDate(shot),
      seconds: file.cut ? toNumber(file.cut.duration) : 0,
    };
  });
}
