// The output's title, date, identity, tags and attachments.
import { fromHex } from '../matroska/bytes.ts';
import { DEFAULT_TIMESTAMP_SCALE } from '../matroska/elements/segment.ts';
import type { Attachment, SegmentInfo, Tag } from '../matroska/model.ts';
import { openMatroska } from '../matroska/reader.ts';
import { isTrackTag, tagsOfTrack } from '../matroska/tags.ts';
import { parseDate } from '../sidecars/dates.ts';
import { UserError } from '../platform/errors.ts';
import { listed } from '../platform/words.ts';
import { readTags } from '../project/metadata.ts';
import { type Input, type OpenProject, readSidecar } from '../project/project.ts';
import { attachmentFrom } from '../sidecars/attachments.ts';
import { parseSegmentInfo } from '../sidecars/segment-info.ts';
import { parseTags } from '../sidecars/tags.ts';
import { CONTAINER_FORMATS, isMp4Like } from './containers.ts';
import type { FilePlan, PlannedAttachment, PlannedTrack, Planning } from './model.ts';

const isMain = ({ sequences }: OpenProject, input: Input): boolean => sequences[0].includes(input);

/** Those of an appended file add to the earlier ones only what those do not say. */
function globalTags({ project, note }: Planning): Tag[] {
  const { recipe, sequences } = project;
  if (recipe.tags) return readTags(recipe.tags);
  const isFile = ([{ media }]: readonly Input[]) => media.format === 'tags';
  return [...sequences.filter(isFile), ...sequences.filter((each) => !isFile(each))].flatMap((sequence) => {
    const said = new Map<string, string>();
    return sequence.flatMap((input) => {
      if (recipe.inputs?.[input.name]?.tags === false || (recipe.keep?.tags === false && isMain(project, input)))
        return [];
      const earlier = recipe.inputs?.[input.name]?.tags ? new Map<string, string>() : new Map(said);
      const overruled = new Set<string>();
      const tags = input.media.tags
        .filter((tag) => !isTrackTag(tag))
        .map(({ targets, simple }) => ({
          targets,
          simple: simple.filter(({ name, language, value }) => {
            const key = [
              targets.typeValue ?? 50,
              targets.chapterUids,
              targets.editionUids,
              targets.attachmentUids,
              name,
              language,
            ].join('/');
            if ((earlier.get(key) ?? String(value)) !== String(value)) overruled.add(name);
            if (!earlier.has(key)) said.set(key, String(value));
            return !earlier.has(key);
          }),
        }));
      if (overruled.size > 0)
        note(
          `${input.media.file.name} has another ${listed([...overruled])} in its tags, and the first file's is kept.`,
        );
      return tags.filter(({ simple }) => simple.length > 0);
    });
  });
}

async function trackTags({ entry, parts, header }: PlannedTrack, { project, note }: Planning): Promise<Tag[]> {
  const lead = parts.find(Boolean);
  const isDropped = !lead || (project.recipe.keep?.tags === false && isMain(project, lead.input));
  const given =
    typeof entry.tags === 'string'
      ? await readSidecar(project.files, entry.tags, parseTags, note)
      : entry.tags && readTags(entry.tags);
  const tags = given ?? (isDropped ? [] : tagsOfTrack(lead.track, lead.input.media.tags));
  return tags.map((tag) => ({ ...tag, targets: { ...tag.targets, trackUids: [header.uid ?? 0n] } }));
}

function attachmentsOf(input: Input, project: OpenProject): PlannedAttachment[] {
  const { recipe } = project;
  const settings = recipe.inputs?.[input.name]?.attachments;
  if (settings === false || (recipe.keep?.attachments === false && isMain(project, input))) return [];
  return input.media.attachments.flatMap((attachment, index) => {
    const isIn = (list: readonly (string | number)[] = []) =>
      list.includes(attachment.name) || list.includes(index + 1);
    return isIn(settings?.except) ? [] : [isIn(settings?.once) ? { ...attachment, once: true } : attachment];
  });
}

/** The recipe's own attachments, then those of its inputs. Episodes that are joined share their fonts, so twins are left out. */
async function planAttachments({ project, container, warn }: Planning): Promise<PlannedAttachment[]> {
  const added: PlannedAttachment[] = [];
  for (const entry of project.recipe.attachments ?? [])
    added.push({ ...(await attachmentFrom(await project.files.open(entry.file), entry)), once: entry.once });
  const gathered: PlannedAttachment[] = [];
  for (const next of [...added, ...project.sequences.flat().flatMap((input) => attachmentsOf(input, project))]) {
    const isTwin = ({ name, size, description = '' }: Attachment) =>
      name === next.name && size === next.size && description === (next.description ?? '');
    const isTaken = next.uid !== undefined && gathered.some(({ uid }) => uid === next.uid);
    if (!gathered.some(isTwin)) gathered.push(isTaken ? { ...next, uid: undefined } : next);
  }
  if (container === 'mkv') return gathered;
  const cover = gathered.find(
    ({ name, mimeType }) => container === 'mp4' && /^cover\./i.test(name) && /^image\/(jpeg|png)$/.test(mimeType),
  );
  const lost = gathered.filter((each) => each !== cover).map(({ name }) => name);
  if (lost.length > 0)
    warn(`${CONTAINER_FORMATS[container].name} cannot hold attachments, so ${lost.join(', ')} will be left out.`);
  return cover ? [cover] : [];
}

/** The tags that MP4 has a place for, and those that only describe the file that they came from. */
const MP4_TAGS =
  /^(title|artist|album(_artist)?|composer|date|comment|genre|copyright|grouping|lyrics|description|synopsis|show|episode_id|network|keywords|location.*|encoder|creation_time|com\.apple\.quicktime\.creationdate|major_brand|minor_version|compatible_brands)$/i;

function noteLostTags(tags: readonly Tag[], { container, note }: Planning): void {
  const names = new Set(tags.flatMap(({ simple }) => simple.map(({ name }) => name)));
  const lost = [...names].filter((name) => !MP4_TAGS.test(name) && !(container === 'mov' && /^timecode$/i.test(name)));
  if (isMp4Like(container) && lost.length > 0)
    note(`${CONTAINER_FORMATS[container].name} has no place for these tags: ${listed(lost)}.`);
}

/** A plain remux keeps its file's scale. Anything that makes new times needs at least milliseconds. */
function timestampScale({ recipe, sequences }: OpenProject, tracks: readonly PlannedTrack[]): number | undefined {
  const { timestampScale: asked, noLacing } = recipe.matroska ?? {};
  if (asked || tracks.some(({ route }) => route !== 'whole')) return asked;
  const inputs = sequences.flat().filter(({ media }) => media.tracks.length > 0);
  const scales = inputs.map(({ media }) => media.info.timestampScale ?? DEFAULT_TIMESTAMP_SCALE);
  const isRetimed =
    recipe.split ??
    noLacing ??
    tracks.some(({ parts }) => parts.some((part) => part?.timing.sync ?? part?.timing.timeOf));
  return scales.length === 1 && !isRetimed ? scales[0] : Math.min(DEFAULT_TIMESTAMP_SCALE, ...scales);
}

type Identity = Pick<SegmentInfo, 'previousUid' | 'nextUid' | 'families'> & { uids: Uint8Array[] };

/** `isWhole` says that the output lasts as long as the main input. */
async function planIdentity({ project, note }: Planning, isWhole: boolean): Promise<Identity> {
  const { recipe, files, sequences } = project;
  const { keepUids, segmentInfo, segmentUids = [], previousUid, nextUid } = recipe.matroska ?? {};
  async function resolve(text: string): Promise<Uint8Array> {
    if (!text.startsWith('=')) return fromHex(text);
    const file = await files.open(text.slice(1));
    const { uid } = (await openMatroska(file)).info;
    if (!uid) throw new UserError(`${file.name} has no segment UID, so nothing can link to it.`);
    return uid;
  }
  // A file of another length must not answer to the links that point at its source.
  const standsIn = keepUids && isWhole && !recipe.split && sequences.at(0)?.length === 1;
  const own: SegmentInfo = standsIn ? sequences[0][0].media.info : {};
  const given = segmentInfo ? await readSidecar(files, segmentInfo, parseSegmentInfo, note) : {};
  const uids = [given.uid, ...(await Promise.all(segmentUids.map(resolve)))].filter((uid) => uid !== undefined);
  return {
    uids: uids.length === 0 && own.uid ? [own.uid] : uids,
    previousUid: previousUid ? await resolve(previousUid) : (given.previousUid ?? own.previousUid),
    nextUid: nextUid ? await resolve(nextUid) : (given.nextUid ?? own.nextUid),
    families: given.families,
  };
}

export async function planContents(
  planning: Planning,
  tracks: readonly PlannedTrack[],
  isWhole: boolean,
): Promise<{ contents: Omit<FilePlan['contents'], 'editions'>; segmentUids: Uint8Array[] }> {
  const { recipe, sequences } = planning.project;
  const isStored = recipe.timing === 'stored';
  const titled = (isStored ? sequences.flat() : (sequences.at(0) ?? [])).find(({ media }) => media.info.title);
  const { uids, ...links } = await planIdentity(planning, isWhole);
  const tags = globalTags(planning);
  noteLostTags(tags, planning);
  for (const track of tracks) tags.push(...(await trackTags(track, planning)));
  const given = parseDate(recipe.date);
  const info = {
    title: (recipe.title ?? titled?.media.info.title) || undefined,
    // mkvmerge gives the time of writing.
    date: given ? new Date(given.time) : isStored ? undefined : sequences.at(0)?.[0].media.info.date,
    timestampScale: timestampScale(planning.project, tracks),
    ...links,
  };
  return { contents: { info, tags, attachments: await planAttachments(planning) }, segmentUids: uids };
}
