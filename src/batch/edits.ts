// What the user changes in a plan. It is kept apart from the jobs, so it outlives planning them again.
import type { TrackType } from '../matroska/model.ts';
import { withExtension } from '../platform/file-names.ts';
import type { MuxInput } from '../dialects/mkvmerge/plan.ts';
import { extensionOf } from '../platform/folders.ts';
import type { Job, PlannedTrack } from './job.ts';
import { partsOf, safePath, uniqueNames } from './names.ts';
import type { PlannedJob } from './plan.ts';

export type TrackEdit = Pick<PlannedTrack, 'language' | 'name' | 'default' | 'forced'>;

export interface Edit {
  readonly skipped?: boolean;
  readonly output?: string;
  readonly title?: string;
  /** By `input:id`. */
  readonly tracks?: Readonly<Record<string, TrackEdit>>;
  /** By `input:type`, the ids of the tracks that are kept. */
  readonly kept?: Readonly<Record<string, readonly number[]>>;
}

const SWITCHES = { video: 'noVideo', audio: 'noAudio', subtitles: 'noSubtitles', other: 'noOther' } as const;

export function editedTracks(tracks: readonly PlannedTrack[], edit: Edit = {}): PlannedTrack[] {
  return tracks.map((track) => {
    if (!track.at) return track;
    const [input, id] = track.at;
    const kept = edit.kept?.[`${input}:${track.type}`];
    return { ...track, ...edit.tracks?.[`${input}:${id}`], dropped: kept ? !kept.includes(id) : track.dropped };
  });
}

export function withTrackEdit(edit: Edit, { at }: PlannedTrack, change: TrackEdit): Edit {
  const key = at?.join(':') ?? '';
  return { ...edit, tracks: { ...edit.tracks, [key]: { ...edit.tracks?.[key], ...change } } };
}

/** `tracks` are all those of the job, as they are shown. */
export function withTrackToggled(edit: Edit, tracks: readonly PlannedTrack[], toggled: PlannedTrack): Edit {
  const input = toggled.at?.[0];
  const ids = tracks.flatMap((track) => {
    const isKept = Boolean(track.dropped) === (track === toggled);
    return track.at && track.at[0] === input && track.type === toggled.type && isKept ? [track.at[1]] : [];
  });
  return { ...edit, kept: { ...edit.kept, [`${input}:${toggled.type}`]: ids } };
}

function editedInput(input: MuxInput, index: number, { tracks = {}, kept = {} }: Edit): MuxInput {
  const edited = { ...input, tracks: { ...input.tracks } };
  for (const [key, change] of Object.entries(tracks)) {
    const [owner, id] = key.split(':').map(Number);
    if (owner === index) edited.tracks[id] = { ...edited.tracks[id], ...change };
  }
  for (const type of Object.keys(SWITCHES) as TrackType[]) {
    const ids = kept[`${index}:${type}`];
    if (ids) Object.assign(edited, { [type]: { items: [...ids] }, [SWITCHES[type]]: false });
  }
  return edited;
}

/** What the user typed as a safe path, with the extension that the job's content needs. */
function outputOf(typed: string, { output }: Job): string {
  const parts = partsOf(typed);
  if (parts.length === 0) return output;
  const path = parts.join('/');
  const extension = extensionOf(output);
  return safePath(
    ...(!extension || extensionOf(path) === extension ? path : withExtension(`${path}.`, extension)).split('/'),
  );
}

/** A name that the user gives never displaces another job's. */
export function applyEdits(jobs: readonly PlannedJob[], edits: Readonly<Partial<Record<string, Edit>>>): PlannedJob[] {
  const unique = uniqueNames(jobs.filter(({ key }) => edits[key]?.output === undefined).map(({ output }) => output));
  return jobs.map((job) => {
    const edit = edits[job.key];
    if (!edit) return job;
    const inputs = job.mux.inputs.map((input, index) => editedInput(input, index, edit));
    return {
      ...job,
      output: edit.output === undefined ? job.output : unique(outputOf(edit.output, job)),
      mux: { ...job.mux, inputs, title: edit.title ?? job.mux.title },
    };
  });
}
