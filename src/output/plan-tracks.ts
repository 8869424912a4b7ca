// Works out each output track: its header, where its pieces come from, and whether it is copied or encoded.
import { ONE, ZERO } from '../engine/rational.ts';
import type { Track } from '../matroska/model.ts';
import { randomUid } from '../matroska/uid.ts';
import { nalSyntax } from '../media/bitstream/parameter-sets.ts';
import { type Media, soundClock } from '../media/media.ts';
import { UserError } from '../platform/errors.ts';
import { type Input, inputStarts, type OpenProject, readSidecar, type Sequence } from '../project/project.ts';
import { loadTiming } from '../project/timing.ts';
import { applyTrackHeader } from '../project/track-header.ts';
import { chooseTracks, type ChosenTrack, trackName } from '../project/tracks.ts';
import { joinStyles, isStyled } from '../sidecars/subtitles/ass-styles.ts';
import { planSound, type SoundFraming } from './audio/plan-sound.ts';
import { CONTAINER_FORMATS } from './containers.ts';
import { misfit, sameSetUp } from './joins.ts';
import { piecesOf, type Placement, placeParts, type PlannedPart } from './pieces.ts';
import type { PlannedTrack, Planning } from './model.ts';

/** How the pictures are cut, if the plan counts frames. */
export interface Framing extends SoundFraming {
  /** The further videos that the output shows, by the names that its spans use. */
  readonly clips: ReadonlyMap<string, Media>;
  /** The main input is copied as it is stored, so its tracks can share one pass over it. */
  readonly passesThrough: boolean;
  readonly hasPictures: boolean;
}

/** Bitmap subtitles shrink a lot, and every player expects it of them. */
const COMPRESSED_BY_DEFAULT = new Set(['S_VOBSUB', 'S_HDMV/PGS']);
const WEBM_CODECS = /^(V_VP8|V_VP9|V_AV1|A_OPUS|A_VORBIS|D_WEBVTT\/.*|S_TEXT\/WEBVTT)$/;

const present = <T>(parts: readonly (T | undefined)[]): T[] => parts.filter((part) => part !== undefined);

function checkJoins(parts: readonly PlannedPart[], { warn }: Planning): void {
  const [{ track: first }, ...others] = parts;
  for (const { input, track } of others) {
    const subject = `Track ${input.media.tracks.indexOf(track)} of ${input.media.file.name}`;
    const reason = misfit(first, track);
    if (reason) throw new UserError(`${subject} cannot be appended: ${reason}.`);
    if (!sameSetUp(first, track) && !nalSyntax(first) && !isStyled(first))
      warn(`${subject} was set up differently from the track that it follows, and may not play correctly.`);
  }
}

/** Gives joined ASS parts one header with all their styles. */
function withJoinedStyles(track: PlannedTrack, { warn }: Planning): PlannedTrack {
  const parts = [...new Set([...present(track.parts), ...track.placements.map(({ part }) => part)])];
  if (!isStyled(track.header) || parts.every((part) => sameSetUp(part.track, parts[0].track))) return track;
  const { header, renamed, mixesSizes } = joinStyles(
    parts.map((part) => new TextDecoder().decode(part.track.codecPrivate)),
  );
  if (mixesSizes)
    warn(`${track.label} is joined to subtitles for another picture size, which may look too large or small.`);
  const styled = new Map(parts.map((part, index) => [part, { ...part, styles: renamed[index] }]));
  return {
    ...track,
    header: { ...track.header, codecPrivate: new TextEncoder().encode(header) },
    parts: track.parts.map((part) => part && styled.get(part)),
    placements: track.placements.map((placement) => ({
      ...placement,
      part: styled.get(placement.part) ?? placement.part,
    })),
  };
}

function headerOf({ lead, entry, sequence }: ChosenTrack<Input>, first: PlannedPart, project: OpenProject): Track {
  const { timing, matroska } = project.recipe;
  const { track } = lead;
  const compression = timing === 'stored' && COMPRESSED_BY_DEFAULT.has(track.codecId) ? 'zlib' : undefined;
  // Players would show the subtitles of a broadcast, which flags none, if they were all taken for defaults.
  const isUnflagged =
    timing !== 'stored' && sequence === project.sequences[0] && lead.input.media.format !== 'matroska';
  const flags = isUnflagged ? { ...track.flags, default: track.flags?.default ?? false } : track.flags;
  const header = applyTrackHeader<Track>(
    { ...track, compression, flags, language: track.language ?? matroska?.defaultLanguage },
    entry,
  );
  if ([entry.displaySize, entry.aspectRatio, entry.aspectFactor].filter(Boolean).length > 1) {
    const subject = trackName(track, lead.input.media);
    throw new UserError(`${subject} can have a display size, an aspect ratio or a factor, but only one of them.`);
  }
  const { crop, pixelWidth = 0, pixelHeight = 0 } = header.video ?? {};
  if (entry.cropping && crop && (crop.left + crop.right >= pixelWidth || crop.top + crop.bottom >= pixelHeight))
    throw new UserError(`The cropping leaves nothing of a ${pixelWidth}x${pixelHeight} picture.`);
  const { defaultDuration } = first.timing;
  // Packets of samples are cut to other lengths.
  if (timing !== 'stored' && track.codecId.startsWith('A_PCM')) return { ...header, defaultDuration: undefined };
  return { ...header, defaultDuration: defaultDuration && Math.floor(defaultDuration + 1e-3) };
}

/** Why a track that is not sound has no place in the output, as the end of a sentence. */
function whyLeftOut({ header, route }: PlannedTrack, { container }: Planning): string | undefined {
  const { name: holder, subtitles } = CONTAINER_FORMATS[container];
  const isHeld = header.codecId && (subtitles?.test(header.codecId) ?? true);
  if (route === 'pieces' && header.type !== 'subtitles') return 'cannot follow the main pictures';
  return isHeld ? undefined : `is in a format that ${holder} cannot hold`;
}

function reportUnlisted(
  unlisted: ReturnType<typeof chooseTracks<Input>>['unlisted'],
  { project, warn, note }: Planning,
): void {
  for (const { media } of new Set(unlisted.map(({ lead }) => lead.input))) {
    const own = unlisted.filter(({ lead }) => lead.input.media === media);
    const isMain = own[0].sequence === project.sequences[0];
    for (const [type, kind] of [
      ['video', 'further video'],
      ['other', 'data'],
    ]) {
      const count = own.filter((track) => track.type === type).length;
      if (count > 0)
        warn(
          `${media.file.name} has ${count} ${kind} ${count > 1 ? 'tracks, which are' : 'track, which is'} left out.`,
        );
    }
    for (const { lead } of own.filter(({ type }) => type === 'audio' || type === 'subtitles'))
      (isMain ? note : warn)(`${trackName(lead.track, media)} is not among the recipe's tracks, and is left out.`);
  }
}

/** Sound and subtitles of further videos are paired with the main input's, as if those videos were appended. */
function withClips(
  { sequences: [main = [], ...beside] }: OpenProject,
  clips: Framing['clips'] = new Map(),
): Sequence[] {
  const spliced = [...clips].map(([name, media]) => ({ name, media }));
  return [spliced.length > 0 ? [...main, ...spliced] : main, ...beside];
}

/** Those that are written as tracks, or else the subtitles that are burnt in. */
export async function planTracks(
  planning: Planning,
  framing?: Framing,
  use: 'written' | 'burnt' = 'written',
): Promise<PlannedTrack[]> {
  const { project, container, warn, note } = planning;
  const { recipe, files } = project;
  const sequences = withClips(project, framing?.clips);
  const choice = chooseTracks(recipe, sequences);
  choice.warnings.forEach(warn);
  if (use === 'written') reportUnlisted(choice.unlisted, planning);
  const starts = framing && (await inputStarts(project));
  const kept = choice.tracks.filter(({ keep }) => keep);
  const useOf = ({ type, entry }: ChosenTrack<Input>) => (type === 'subtitles' && entry.burn ? 'burnt' : 'written');
  const isMainVideo = ({ type, sequence }: ChosenTrack<Input>) => type === 'video' && sequence === sequences[0];
  const pictures = framing?.hasPictures ? kept.find(isMainVideo) : undefined;
  // The first picture is at zero whatever its delay, so the other tracks make up for that.
  const earlier = (pictures?.entry.delay ?? 0) * 1e6;

  async function planTrack(chosen: ChosenTrack<Input>): Promise<PlannedTrack | undefined> {
    const { entry, lead } = chosen;
    const isMain = chosen.sequence === sequences[0];
    const sequence = isMain ? project.sequences[0] : chosen.sequence;
    const all: (PlannedPart | undefined)[] = [];
    for (const part of chosen.parts) {
      const timing =
        part && (await loadTiming(part.track, part.timing, (name, parse) => readSidecar(files, name, parse, note)));
      all.push(part && timing && { ...part, timing });
    }
    const parts = all.slice(0, sequence.length);
    const clockOf = ({ media }: Input) => (isMain ? 'picture' : soundClock(media));
    const placements = [
      ...(starts
        ? placeParts(
            parts,
            sequence.map((input) => starts.get(input) ?? 0),
            { clockOf, movesWhole: !entry.parts, earlier },
          )
        : []),
      ...present(all.slice(sequence.length)).map((part): Placement => ({
        part: { ...part, timing: {} },
        clock: 'picture',
        source: part.input.name,
        offset: ZERO,
        stretch: ONE,
      })),
    ];
    const label = trackName(lead.track, lead.input.media);
    const passes = !framing || (framing.passesThrough && isMain);
    const route = passes ? 'whole' : chosen === pictures ? 'pictures' : 'pieces';
    const header = headerOf(chosen, present(all)[0], project);
    const draft = withJoinedStyles(
      { header, label, entry, action: 'copy', route, sequence, parts, placements, pieces: [] },
      planning,
    );
    const track = { ...draft, pieces: framing ? piecesOf(framing.cut, draft.placements) : [] };
    if (route === 'pictures') return track;
    if (header.type === 'audio' && framing) return planSound(track, framing, planning);
    const reason = whyLeftOut(track, planning);
    if (reason) return void warn(`${label} ${reason}, and is left out.`);
    if (container !== 'mkv' && isStyled(header))
      warn(`${label} loses most of its styling in ${CONTAINER_FORMATS[container].name}.`);
    checkJoins(present(all), planning);
    return track;
  }

  const tracks: PlannedTrack[] = [];
  for (const chosen of kept.filter((each) => useOf(each) === use)) {
    const track = await planTrack(chosen);
    if (!track) continue;
    const { uid, codecId } = track.header;
    if (recipe.matroska?.webm && track.route === 'whole' && !WEBM_CODECS.test(codecId))
      throw new UserError(`WebM cannot hold ${codecId}; write an .mkv file instead.`);
    const isFree = uid && !tracks.some(({ header }) => header.uid === uid);
    tracks.push({ ...track, header: { ...track.header, number: tracks.length + 1, uid: isFree ? uid : randomUid() } });
  }
  return tracks;
}
