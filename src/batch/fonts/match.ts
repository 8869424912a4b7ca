import type { InputFile } from '../../platform/files.ts';
import { folded } from '../names.ts';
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
  const name = folded(family);
  if (!face.families.includes(name)) return face.names.includes(name) ? 0 : Infinity;
  return Math.abs(face.weight - weight) + (face.italic === italic ? 0 : italic ? SLANTING : STRAIGHTENING);
}

const isPerfect = ({ distance, lacks }: FontMatch) => distance === 0 && lacks.length === 0;

/** Of equally near faces, the one with more of the characters wins: releases often carry fonts cut down to one episode. */
async function improved(match: FontMatch, files: readonly FontFile[]): Promise<FontMatch> {
  let best = match;
  for (const file of files) {
    for (const [index, face] of (await facesOf(file)).entries()) {
      const distance = distanceOf(face, best.use);
      if (isPerfect(best) || distance === Infinity || distance > best.distance) continue;
      const lacks = await lackedBy(file, index, best.use.characters);
      if (distance < best.distance || lacks.length < best.lacks.length) best = { use: best.use, file, lacks, distance };
    }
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
    const files = await place([...new Set(wanted)]);
    for (const [index, match] of matches.entries()) {
      signal?.throwIfAborted();
      matches[index] = await improved(match, files);
    }
  }
  return matches;
}
