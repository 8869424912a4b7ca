// vfr.py's audio cut as a project: every sound track of one file, cut to a script's trims and joined.
import { toNumber } from '../engine/rational.ts';
import type { Media } from '../media/media.ts';
import { UserError } from '../platform/errors.ts';
import type { Project } from '../project/project.ts';
import type { TrackEntry } from '../project/schema/tracks.ts';
import { selectorFor } from '../project/tracks.ts';
import type { Trim } from '../sidecars/avisynth.ts';
import type { FrameTimes } from '../sidecars/timecodes.ts';

export interface AudioCut {
  readonly trims: readonly Trim[];
  /** Of the video that the trims count in. */
  readonly times: FrameTimes;
  /** In milliseconds. By default, what the file's name says. */
  readonly delay?: string;
  readonly sbr?: boolean;
}

/** DGIndex and eac3to put the delay in the name of the file. */
function delayOf(name: string, given = /DELAY ?([+-]?\d+)/.exec(name)?.[1] ?? '0'): number {
  if (!/^[+-]?\d+(\.\d+)?$/.test(given)) throw new UserError(`--delay must be in milliseconds, got "${given}".`);
  return Number(given);
}

/** Raw AAC cannot say that it has SBR, which plays at twice the rate that it states. */
function sbrRate({ codecId, audio }: Media['tracks'][number], name: string): number {
  if (!codecId.startsWith('A_AAC') || !audio) throw new UserError(`--sbr is for AAC, which ${name} is not.`);
  return audio.outputSampleRate ?? (audio.sampleRate <= 24_000 ? 2 * audio.sampleRate : audio.sampleRate);
}

/** `name` is what the project is to call the file. */
export function projectFromTrims(
  name: string,
  { file, tracks }: Media,
  { trims, times, delay, sbr }: AudioCut,
): Project {
  const audio = tracks.filter(({ type }) => type === 'audio');
  if (audio.length === 0) throw new UserError(`${name} has no audio.`);
  if (audio.some(({ codecId }) => !codecId)) throw new UserError(`${name} has audio that Matroska cannot hold.`);
  const entries = tracks.map((track): TrackEntry => {
    const from = selectorFor(name, track, tracks);
    if (track.type !== 'audio') return { from, keep: false };
    return { from, delay: delayOf(file.name, delay), outputSampleRate: sbr ? sbrRate(track, name) : undefined };
  });
  const secondsOf = (frame: number) => toNumber(times.time(frame));
  return {
    inputs: [name],
    recipe: {
      ...{ version: 2, title: '', tracks: entries, keep: { chapters: false, tags: false, attachments: false } },
      timeTrims: trims.map(({ first, last }) => [secondsOf(first), last === undefined ? null : secondsOf(last + 1)]),
    },
  };
}
