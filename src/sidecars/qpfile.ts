// x264's and x265's lists of forced frame types.
import { filledLines, lineError } from './lines.ts';

/** `K` lets the encoder choose the kind of keyframe and `I` forces an IDR frame. Old x264 needs the `-1`. */
export type KeyframeMark = 'K' | 'I' | 'I -1';

const ascending = (frames: readonly number[]): number[] => [...new Set(frames)].sort((a, b) => a - b);

/** The frames that a qpfile makes keyframes. */
export function parseQpfile(name: string, text: string): number[] {
  const frames = filledLines(text, /^#/).flatMap((line) => {
    const [, frame, type] = /^(\d{1,9})\s+([IiKPBb])(?:\s+-?\d+)?$/.exec(line.text) ?? [];
    if (!frame) throw lineError(name, line, 'is not a frame number and a frame type');
    return 'IiK'.includes(type) ? [Number(frame)] : [];
  });
  return ascending(frames);
}

export const writeQpfile = (frames: readonly number[], mark: KeyframeMark): string =>
  ascending(frames)
    .map((frame) => `${frame} ${mark}\n`)
    .join('');
