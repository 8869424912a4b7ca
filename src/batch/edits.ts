// What the user changes in a plan. It is kept apart from the jobs, so it outlives planning them again.
import { withExtension } from '../platform/file-names.ts';
import { extensionOf } from '../platform/folders.ts';
import type { KnownJob } from './identity.ts';
import { type Job, type PlannedTrack, type TrackEdit, type TrackEdits, withRecipe } from './job.ts';
import { partsOf, safePath, uniqueNames } from '../platform/paths.ts';

export interface Edit {
  readonly skipped?: boolean;
  readonly output?: string;
  readonly title?: string;
  readonly tracks?: TrackEdits;
}

/** By the key of each job. */
export type Edits = Readonly<Partial<Record<string, Edit>>>;

export const editedTracks = (tracks: readonly PlannedTrack[], edits: TrackEdits = {}): PlannedTrack[] =>
  tracks.map((track) => ({ ...track, ...edits[track.key] }));

/**
 * `planned` are all the job's tracks before any edit. A new default track takes the flag from the others of its type,
 * and a value that is put back as it was is no edit.
 */
export function withTrackEdit(edit: Edit, planned: readonly PlannedTrack[], key: string, change: TrackEdit): Edit {
  const type = planned.find((track) => track.key === key)?.type;
  const edits = new Map(Object.entries(edit.tracks ?? {}));
  for (const track of planned.filter((each) => each.type === type)) {
    const wanted = { ...edits.get(track.key), ...(track.key === key ? change : change.default && { default: false }) };
    const differing = Object.entries(wanted).filter(
      ([name, value]) => (value || undefined) !== (track[name as keyof TrackEdit] || undefined),
    );
    if (differing.length > 0) edits.set(track.key, Object.fromEntries(differing));
    else edits.delete(track.key);
  }
  return { ...edit, tracks: edits.size > 0 ? Object.fromEntries(edits) : undefined };
}

/** What the user typed as a safe path, with the extension that the job's content needs. */
function outputOf(typed: string, { output }: Job): string {
  const parts = partsOf(typed);
  if (parts.length === 0) return output;
  const path = parts.join('/');
  const extension = extensionOf(output);
  if (!extension || extensionOf(path) === extension) return safePath(...parts);
  // The name may have been typed for the other format.
  return safePath(...withExtension(/\.(mkv|mp4)$/i.test(path) ? path : `${path}.`, extension).split('/'));
}

/** A name that the user gives never displaces another job's. The digest of an edited job covers its edits. */
export function applyEdits(jobs: readonly KnownJob[], edits: Edits): KnownJob[] {
  const unique = uniqueNames(jobs.filter(({ key }) => edits[key]?.output === undefined).map(({ output }) => output));
  return jobs.map((job) => {
    const { output: typed, title, tracks } = edits[job.key] ?? {};
    const output = typed === undefined ? job.output : unique(outputOf(typed, job));
    return {
      ...job,
      output,
      project: title === undefined ? job.project : withRecipe(job.project, { title }),
      trackEdits: tracks,
      digest: JSON.stringify([job.digest, output, title, tracks]),
    };
  });
}
