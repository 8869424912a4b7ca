// The name of the exported file, whose extension says its container.
import type { Container } from '../../output/model.ts';
import { safeName } from '../../platform/file-names.ts';
import type { Row } from '../tracks/rows.ts';
import type { Syntax } from '../ui/syntaxes.ts';

const CONTAINER_OF: Record<string, Container | undefined> = {
  mkv: 'mkv',
  mka: 'mkv',
  mks: 'mkv',
  mp4: 'mp4',
  m4v: 'mp4',
  mov: 'mov',
  webm: 'webm',
  y4m: 'y4m',
};
const FOREIGN = /\.(avi|wmv|flv|mpe?g|vob|m?2?ts|dv|mp3|m4a|wav|flac|ac3|srt)$/i;

export const containerOf = (name: string): Container | undefined =>
  CONTAINER_OF[/\.(\w{3,4})$/.exec(name)?.[1].toLowerCase() ?? ''];

/** Whether a name promises a kind of file that no export is. */
export const isForeignName = (name: string): boolean => FOREIGN.test(name);

export const outputName: Syntax<string> = {
  expected: 'a name that ends in .mkv, .mp4, .mov, .webm or .y4m',
  parse: (text) => (isForeignName(text) ? undefined : safeName(text, '') || undefined),
  format: (name) => name,
};

export function matroskaExtension(rows: readonly Row[]): string {
  const has = (type: string) => rows.some(({ kept, track }) => kept && track.type === type);
  return has('video') ? 'mkv' : has('audio') ? 'mka' : has('subtitles') ? 'mks' : 'mkv';
}

/** `name` with `extension`, unless it has one that says the same container. */
export function withContainer(name: string, extension: string): string {
  const own = containerOf(name);
  return own === CONTAINER_OF[extension] ? name : `${own ? name.replace(/\.\w+$/, '') : name}.${extension}`;
}
