// The events on a tape: where its date jumps, and where the recipe names one.
import { toNumber } from '../engine/rational.ts';
import { lastWhere } from '../engine/timeline.ts';
import { pauseBetween, type Take, takesOf } from '../media/dates.ts';
import { UserError } from '../platform/errors.ts';
import { parseDate, type ShotDate } from '../sidecars/dates.ts';
import type { JoinedSource } from './join.ts';
import type { OpenProject } from './project.ts';
import { EVENT_GAP } from './settings.ts';

/** It lasts until the next. */
export interface TapeEvent {
  readonly frame: number;
  readonly title?: string;
  readonly date?: ShotDate;
}

export interface Events {
  /** In order, from frame 0. */
  readonly all: readonly TapeEvent[];
  /** The title and the date of what starts at a source frame and goes on to `last`. */
  at(frame: number, last: number): TapeEvent;
}

/** A part still takes an event that starts this many seconds into it, as after a slight change of its cut. */
const LEEWAY = 2;

/** Those of all the joined files, by the frame numbers of the whole. */
export async function joinedTakes(
  { sequences }: OpenProject,
  { parts }: JoinedSource,
  signal?: AbortSignal,
): Promise<Take[]> {
  const takes: Take[] = [];
  for (const [index, { source, firstFrame }] of parts.entries()) {
    const own = await takesOf(sequences[0][index].media, source, signal);
    for (const take of own) takes.push({ ...take, frame: firstFrame + take.frame });
  }
  return takes;
}

const inForce = <T extends { frame: number }>(items: readonly T[], frame: number): T =>
  items[lastWhere(items.length, (index) => items[index].frame <= frame)];

export async function eventsOf(project: OpenProject, source: JoinedSource, signal?: AbortSignal): Promise<Events> {
  const { events = [], eventGap = EVENT_GAP, date: given } = project.recipe;
  const { timeline, numFrames } = source.clip;
  const late = events.find(({ frame }) => frame >= numFrames);
  if (late) throw new UserError(`events names frame ${late.frame}, but the last frame is ${numFrames - 1}.`);
  const startOf = (frame: number) => toNumber(timeline.time(frame));
  const takes = (await joinedTakes(project, source, signal)).map((take) => ({ ...take, start: startOf(take.frame) }));
  const jumps = takes.filter((take, index) => {
    const before = takes[index - 1];
    return before?.date && take.date
      ? Math.abs(pauseBetween(before, take)) >= eventGap
      : !before || before.date !== take.date;
  });
  const typed = new Map(events.map((event) => [event.frame, event]));
  const starts = [...new Set([...jumps.map(({ frame }) => frame), ...typed.keys()])].sort((a, b) => a - b);

  function clockAt(frame: number): ShotDate | undefined {
    const { date, start, runs } = inForce(takes, frame);
    return date && runs ? { ...date, time: date.time + 1000 * Math.floor(startOf(frame) - start) } : date;
  }
  function described(frame: number): TapeEvent {
    const event = typed.get(starts[lastWhere(starts.length, (index) => starts[index] <= frame)]);
    const [own, stated] = [clockAt(frame), parseDate(event?.date ?? given)];
    // A recipe may repeat the camera's instant without its zone.
    return {
      frame,
      title: event?.title,
      date: stated && stated.time !== own?.time ? stated : own?.zone ? own : (stated ?? own),
    };
  }
  return {
    all: starts.map(described),
    at(frame, last) {
      const isNear = (start: number) => start >= frame && start <= last && startOf(start) - startOf(frame) <= LEEWAY;
      return described(starts.find((start) => typed.has(start) && isNear(start)) ?? frame);
    },
  };
}
