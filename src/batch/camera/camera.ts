// The kind of folder that is a camcorder's card, or a copy of one.
import { openMedia } from '../../media/open-media.ts';
import { UserError } from '../../platform/errors.ts';
import { type Folder, nameOf, parentOf, stemOf } from '../../platform/folders.ts';
import type { WrittenTag } from '../../project/schema/metadata.ts';
import { contentOf } from '../identity.ts';
import { type Job, remuxOf } from '../job.ts';
import type { FolderKind } from '../kind.ts';
import { partsOf, safePath } from '../../platform/paths.ts';
import { orWarn } from '../../platform/or-warn.ts';
import { type CardClip, readClip } from './clip.ts';
import { findRecordings, type Recording } from './recordings.ts';
import type { CameraSettings, CameraSurvey } from './settings.ts';
import { formatShotTime } from '../../sidecars/dates.ts';

/** Cameras number their files. A Blu-ray has a STREAM folder too, but its files are never called .mts. */
const ON_CARD = /\/AVCHD\/BDMV\/STREAM\/[^/]+\.(mts|m2ts)$|\/(STREAM\/[^/]+|\d{5})\.mts$/i;
const CARD_FOLDERS = /(^|\/)(PRIVATE\/)?(AVCHD\/)?(BDMV\/)?STREAM$/i;

/** The places in a joined recording at which its clock starts again. */
type Restarts = readonly number[];

const cardFiles = ({ name, paths }: Folder) => paths.filter((path) => ON_CARD.test(`/${name}/${path}`));

function tagsOf(values: Record<string, string | undefined>): WrittenTag[] {
  const simple = Object.entries(values).flatMap(([name, value]) => (value ? [{ name, value }] : []));
  return simple.length > 0 ? [{ targets: {}, simple }] : [];
}

/** Every card counts from 00000, and a camera's clock may never have been set, so a name has some of the content too. */
const outputName = (shotAt: string, { path }: CardClip, content: string) =>
  `${shotAt.slice(0, 10)} ${shotAt.slice(11, 19).replaceAll(':', '.')} ${stemOf(path)} [${content.slice(0, 6)}].mkv`;

function jobOf(
  { parts, warnings }: Recording,
  folders: readonly string[],
  content: string,
  settings: CameraSettings,
): Job<Restarts> {
  const [{ clip }] = parts;
  const { time = Math.round(clip.file.modified), zone, make, model } = clip.shot;
  const shotAt = formatShotTime(time, zone);
  const name = parts.length > 1 ? parts.map((part) => nameOf(part.clip.path)).join(' + ') : clip.path;
  const sizes = parts.map((part) => (part.end ?? part.clip.file.size) - part.start);
  const ranges = parts.map((part) => ({ path: part.clip.path, start: part.start, end: part.end }));
  return {
    output: safePath(...folders, outputName(shotAt, clip, content)),
    formerName: clip.shot.time === undefined ? undefined : `${stemOf(clip.path)}.mkv`,
    inputs: ranges.map(({ path }) => path),
    about: `Shot on ${shotAt.slice(0, 10)} at ${shotAt.slice(11, 16)}${zone === undefined ? ' UTC' : ''}`,
    project: remuxOf([name], {
      tags: tagsOf({ MAKE: settings.make || make, MODEL: settings.model || model, DATE_RECORDED: shotAt }),
      date: new Date(time).toISOString(),
    }),
    joined: parts.length > 1 ? { [name]: ranges } : undefined,
    treatment: { recipe: 'auto' },
    warnings:
      clip.shot.time === undefined
        ? [...warnings, "The camera wrote no shooting time, so the file's time is used."]
        : warnings,
    problem: clip.first ? undefined : `${clip.file.name} holds no video: it is empty or damaged.`,
    detail: parts.flatMap(({ restarts }, place) => (restarts ? [sizes.slice(0, place).reduce((a, b) => a + b)] : [])),
  };
}

export const camera: FolderKind<CameraSettings, Restarts, CameraSurvey> = {
  recognise: (folder) => cardFiles(folder).length > 0,

  async plan(folder, settings, { signal }) {
    const found = cardFiles(folder);
    const paths = found.length > 0 ? found : folder.paths.filter((path) => /\.(mts|m2ts)$/i.test(path));
    if (paths.length === 0) throw new UserError(`${folder.name} holds no .mts or .m2ts file.`);
    const cards = new Map(paths.map((path): [string, CardClip[]] => [parentOf(path), []]));
    const warnings: string[] = [];
    for (const path of paths) {
      signal?.throwIfAborted();
      const reading = folder.open(path).then((file) => readClip(path, file));
      const clip = await orWarn(reading, warnings);
      if (clip) cards.get(parentOf(path))?.push(clip);
    }
    const jobs: Job<Restarts>[] = [];
    for (const [place, clips] of cards) {
      const folders = cards.size > 1 ? partsOf(place.replace(CARD_FOLDERS, '')) : [];
      for (const recording of await findRecordings(clips, settings, signal))
        jobs.push(jobOf(recording, folders, await contentOf(folder, recording.parts[0].clip.path), settings));
    }
    const { make, model } = [...cards.values()].flat().find(({ shot }) => shot.make)?.shot ?? {};
    return { jobs, warnings, survey: { files: paths.length, recordings: jobs.length, make, model } };
  },

  async open({ project, detail = [] }, { files, options }) {
    if (detail.length === 0) return new Map();
    const [name] = project.inputs;
    const parts = [0, ...detail].map((firstByte) => ({ firstByte }));
    return new Map([[name, await openMedia(await files.open(name), { ...options, parts })]]);
  },
};
