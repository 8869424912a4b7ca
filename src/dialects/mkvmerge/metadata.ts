// The tags and the segment's identity that a plan asks for.
import { fromHex } from '../../matroska/bytes.ts';
import type { SegmentInfo, Tag } from '../../matroska/model.ts';
import { openMatroska } from '../../matroska/reader.ts';
import { UserError } from '../../platform/errors.ts';
import { parseSegmentInfo } from '../../sidecars/segment-info.ts';
import { parseTags } from '../../sidecars/tags.ts';
import type { MuxEnvironment } from './environment.ts';
import { type OpenInput, selects } from './inputs.ts';
import type { Layout } from './layout.ts';
import type { MuxPlan } from './plan.ts';
import { readSidecar } from './read-sidecar.ts';
import { isTrackTag, tagsOfTrack } from '../../matroska/tags.ts';

async function tagsOfInput(
  { plan, source, kept }: OpenInput,
  layout: Layout,
  environment: MuxEnvironment,
): Promise<Tag[]> {
  const tags = plan.noGlobalTags ? [] : source.tags.filter((tag) => !isTrackTag(tag));
  for (const entry of plan.appended ? [] : kept) {
    const { id, track, options } = entry;
    const wanted = !plan.noTrackTags && selects(plan.trackTags, id, track.language);
    const own = wanted ? tagsOfTrack(track, source.tags) : [];
    const trackUids = [layout.destinations.get(entry)?.uid ?? 0n];
    const chosen = options.tags ? await readSidecar(options.tags, parseTags, environment) : own;
    tags.push(...chosen.map((tag) => ({ ...tag, targets: { ...tag.targets, trackUids } })));
  }
  return tags;
}

export async function gatherTags(
  plan: MuxPlan,
  inputs: readonly OpenInput[],
  layout: Layout,
  environment: MuxEnvironment,
): Promise<Tag[]> {
  const tags: Tag[][] = [];
  for (const name of plan.globalTags) tags.push(await readSidecar(name, parseTags, environment));
  for (const input of inputs) tags.push(await tagsOfInput(input, layout, environment));
  return tags.flat();
}

async function resolveUid(text: string, environment: MuxEnvironment): Promise<Uint8Array> {
  if (!text.startsWith('=')) return fromHex(text);
  const file = await environment.open(text.slice(1));
  const { uid } = (await openMatroska(file)).info;
  if (!uid) throw new UserError(`${file.name} has no segment UID, so nothing can link to it.`);
  return uid;
}

export interface Identity extends Pick<SegmentInfo, 'previousUid' | 'nextUid' | 'families'> {
  /** For the output files in turn. Those beyond the list get random ones. */
  readonly uids: readonly Uint8Array[];
}

export async function gatherIdentity(plan: MuxPlan, environment: MuxEnvironment): Promise<Identity> {
  const given = plan.segmentInfo ? await readSidecar(plan.segmentInfo, parseSegmentInfo, environment) : {};
  const resolve = (text: string) => resolveUid(text, environment);
  return {
    uids: [...(given.uid ? [given.uid] : []), ...(await Promise.all((plan.segmentUids ?? []).map(resolve)))],
    previousUid: plan.previousUid ? await resolve(plan.previousUid) : given.previousUid,
    nextUid: plan.nextUid ? await resolve(plan.nextUid) : given.nextUid,
    families: given.families,
  };
}
