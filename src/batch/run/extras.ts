// A mux that only adds to its first input can be exported straight from that file, with the rest as extras.
import type { Extra } from '../../output/job.ts';
import type { Contents } from '../../matroska/model.ts';
import { attachmentFrom } from '../../dialects/mkvmerge/attachments.ts';
import type { ReadingEnvironment } from '../../dialects/mkvmerge/environment.ts';
import { openInput, selects } from '../../dialects/mkvmerge/inputs.ts';
import { applyTrackOptions } from '../../dialects/mkvmerge/options/track-options.ts';
import type { MuxInput, MuxPlan } from '../../dialects/mkvmerge/plan.ts';
import { readSidecar } from '../../dialects/mkvmerge/read-sidecar.ts';
import { fileFromBytes } from '../../platform/files.ts';
import { parseChapters } from '../../sidecars/chapters.ts';
import { parseTags } from '../../sidecars/tags.ts';
import { isSubtitles } from '../file-types.ts';

const setsOnly = (options: object, keys: string) =>
  Object.entries(options).every(
    ([key, value]) => value === undefined || value === false || keys.split(' ').includes(key),
  );

const isPlainSubtitles = (input: MuxInput) =>
  isSubtitles(input.file) &&
  setsOnly(input, 'file tracks subtitles noChapters attachments') &&
  Object.values(input.tracks).every((options = {}) =>
    setsOnly(options, 'language name default forced hearingImpaired commentary charset'),
  );

export function onlyAdds({ inputs: [first, ...others], ...rest }: MuxPlan): boolean {
  return (
    setsOnly(rest, 'output title chapters attachments globalTags') &&
    setsOnly(first, 'file tracks noChapters attachments') &&
    Boolean(first.noChapters) === (rest.chapters !== undefined) &&
    Object.keys(first.tracks).length === 0 &&
    others.every(isPlainSubtitles)
  );
}

/** Everything in such a plan but its first input. */
export async function extrasOf(plan: MuxPlan, environment: ReadingEnvironment): Promise<Extra[]> {
  const extras: Extra[] = [];
  for (const [index, input] of [...plan.inputs.entries()].slice(1)) {
    const { file, source, kept } = await openInput(input, index, environment);
    const tracks = kept.map(({ track, options }) => applyTrackOptions(track, options));
    const attachments = source.attachments.filter((_, place) => selects(input.attachments, place + 1));
    extras.push({ file, contents: { ...source, tracks, attachments } });
  }

  const rest: Contents = {
    info: {},
    tracks: [],
    editions: plan.chapters ? await readSidecar(plan.chapters, parseChapters, environment) : [],
    tags: (await Promise.all(plan.globalTags.map((name) => readSidecar(name, parseTags, environment)))).flat(),
    attachments: await Promise.all(
      plan.attachments.map(async (entry) => attachmentFrom(await environment.open(entry.file), entry)),
    ),
  };
  return [
    ...extras,
    { file: fileFromBytes('', new Uint8Array()), contents: { ...rest, packets: async function* () {} } },
  ];
}
