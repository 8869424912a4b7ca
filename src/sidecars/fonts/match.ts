import type { InputFile } from '../../platform/files.ts';
import { groupBy } from '../../platform/group.ts';
import { folded } from '../../platform/paths.ts';
import { type Face, facesOf, type FontFile, lackedBy } from './faces.ts';
import type { FontStyle, FontUse } from './usage.ts';

/** A place to look for fonts. It may use the names that are wanted to offer fewer. */
export type FontPlace<File extends FontFile = InputFile> = (families: readonly string[]) => Promise<readonly File[]>;

export interface FontMatch {
  readonly use: FontUse;
  readonly file?: FontFile;
  /** The characters that the file cannot draw. */
  readonly lacks: readonly string[];
  /** How far its face is from the weight and slant that are wanted. */
  readonly distance: number;
}

/** A renderer can slant an upright face, but cannot straighten an italic one. */
const SLANTING = 150;
const STRAIGHTENING = 1000;

function distanceOf(face: Face, { family, weight, italic }: FontStyle): number {
  // Otherwise it is asked for by its full name.
  if (!face.families.includes(folded(family))) return 0;
  return Math.abs(face.weight - weight) + (face.italic === italic ? 0 : italic ? SLANTING : STRAIGHTENING);
}

const isPerfect = ({ distance, lacks }: FontMatch) => distance === 0 && lacks.length === 0;

interface Entry {
  readonly file: FontFile;
  /** The face's place in its file. */
  readonly index: number;
  readonly face: Face;
}

/** By every name that asks for a face. */
type Catalogue = ReadonlyMap<string, readonly Entry[]>;

/** A font folder serves every job of a batch. */
const catalogues = new WeakMap<readonly FontFile[], Catalogue>();

async function catalogueOf(files: readonly FontFile[], signal?: AbortSignal): Promise<Catalogue> {
  const entries: Entry[] = [];
  for (const file of catalogues.has(files) ? [] : files) {
    signal?.throwIfAborted();
    entries.push(...(await facesOf(file)).map((face, index) => ({ file, index, face })));
  }
  const catalogue = catalogues.get(files) ?? groupBy(entries, ({ face }) => [...face.families, ...face.names]);
  catalogues.set(files, catalogue);
  return catalogue;
}

/** Of equally near faces, the one with more of the characters wins: releases often carry fonts cut down to one episode. */
async function improved(match: FontMatch, catalogue: Catalogue): Promise<FontMatch> {
  const { use } = match;
  let best = match;
  for (const { file, index, face } of catalogue.get(folded(use.family)) ?? []) {
    const distance = distanceOf(face, use);
    if (distance > best.distance || (distance === best.distance && best.lacks.length === 0)) continue;
    const lacks = await lackedBy(file, index, use.characters);
    if (distance < best.distance || lacks.length < best.lacks.length) best = { use, file, lacks, distance };
  }
  return best;
}

/** The best font for each use. The places are tried in order, and only for as long as something better might be found. */
export async function matchFonts(
  uses: readonly FontUse[],
  places: readonly FontPlace<FontFile>[],
  signal?: AbortSignal,
): Promise<FontMatch[]> {
  const matches: FontMatch[] = uses.map((use) => ({ use, lacks: [], distance: Infinity }));
  for (const place of places) {
    const wanted = matches.filter((match) => !isPerfect(match)).map(({ use }) => use.family);
    if (wanted.length === 0) break;
    const catalogue = await catalogueOf(await place([...new Set(wanted)]), signal);
    for (const [index, match] of matches.entries()) matches[index] = await improved(match, catalogue);
  }
  return matches;
}
