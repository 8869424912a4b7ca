// The kind of folder that is a camcorder's card, or a copy of one.
import type { Tag } from '../../matroska/model.ts';
import { openSource } from '../../media/open-source.ts';
import { foreignFile } from '../../media/tracks/open-foreign.ts';
import { UserError } from '../../platform/errors.ts';
import { type Folder, nameOf, parentOf, stemOf } from '../../platform/folders.ts';
import { type Job, muxOf } from '../job.ts';
import type { FolderKind } from '../kind.ts';
import { partsOf, safePath } from '../names.ts';
import { orWarn } from '../or-warn.ts';
import { type CardClip, readClip } from './clip.ts';
import { findRecordings, type Recording } from './recordings.ts';
import type { CameraSettings, CameraSurvey } from './settings.ts';
import { formatShotTime } from './shot.ts';

/** Cameras number their files. A Blu-ray has a STREAM folder too, but its files are never called .mts. */
const ON_CARD = /\/AVCHD\/BDMV\/STREAM\/[^/]+\.(mts|m2ts)$|\/(STREAM\/[^/]+|\d{5})\.mts$/i;
const CARD_FOLDERS = /(^|\/)(PRIVATE\/)?(AVCHD\/)?(BDMV\/)?STREAM$/i;

/** The places in a joined recording at which its clock starts again. */
type Restarts = readonly number[];

const cardFiles = ({ name, paths }: Folder) => paths.filter((path) => ON_CARD.test(`/${name}/${path}`));

function tagsOf(values: Record<string, string | undefined>): Tag[] {
  const simple = Object.entries(values).flatMap(([name, value]) => (value ? [{ name, value }] : []));
  return simple.length > 0 ? [{ targets: {}, simple }] : [];
}

function jobOf({ parts, warnings }: Recording, folders: readonly string[], settings: CameraSettings): Job<Restarts> {
  const [{ clip }] = parts;
  const { time = Math.round(clip.file.modified), zone, make, model } = clip.shot;
  const shotAt = formatShotTime(time, zone);
  const name = parts.length > 1 ? parts.map((part) => nameOf(part.clip.path)).join(' + ') : clip.path;
  const sizes = parts.map((part) => (part.end ?? part.clip.file.size) - part.start);
  const ranges = parts.map((part) => ({ path: part.clip.path, start: part.start, end: part.end }));
  return {
    output: safePath(...folders, `${stemOf(clip.path)}.mkv`),
    inputs: ranges.map(({ path }) => path),
    about: `Shot on ${shotAt.slice(0, 10)} at ${shotAt.slice(11, 16)}${zone === undefined ? ' UTC' : ''}`,
    mux: muxOf(name),
    joined: parts.length > 1 ? { [name]: ranges } : undefined,
    tags: tagsOf({
      MAKE: settings.make || make,
      MODEL: settings.model || model,
      DATE_RECORDED: shotAt,
    }),
    date: time,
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
      // Every card counts from 00000, so several need a folder each.
      const folders = cards.size > 1 ? partsOf(place.replace(CARD_FOLDERS, '')) : [];
      for (const recording of await findRecordings(clips, settings, signal))
        jobs.push(jobOf(recording, folders, settings));
    }
    const { make, model } = [...cards.values()].flat().find(({ shot }) => shot.make)?.shot ?? {};
    return { jobs, warnings, survey: { files: paths.length, recordings: jobs.length, make, model } };
  },

  async open({ mux, detail = [] }, { open, signal, sourceOptions }) {
    if (detail.length === 0) return {};
    const [{ file: name }] = mux.inputs;
    const parts = [0, ...detail].map((firstByte) => ({ firstByte }));
    const source = await openSource(await open(name), { parts, signal, onProgress: sourceOptions.onProgress });
    return { sources: new Map([[name, await foreignFile(source, signal)]]) };
  },
};
