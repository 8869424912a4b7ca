// Plain text with letters that libass has no font for. A browser keeps the system's fonts to itself, so it sets those.
import type { Mask, Screen } from './drawer.ts';
import { hexColourOf, PLAIN_STYLE, type PlainCue, type TextRun } from './plain-text.ts';

type Pen = OffscreenCanvasRenderingContext2D;

/** Of the height of a line. */
const [LETTER_SIZE, BASELINE] = [0.86, 0.8];
const RIGHT_TO_LEFT = /^\P{L}*[\p{sc=Arabic}\p{sc=Hebrew}]/u;

export const hasSystemFonts = (): boolean => typeof OffscreenCanvas !== 'undefined';

function take(pen: Pen, { styles }: TextRun, size: number): Pen {
  pen.font = `${styles.includes('i') ? 'italic' : ''} ${styles.includes('b') ? 'bold' : ''} ${size}px sans-serif`;
  return pen;
}

/** Breaks between words, which some scripts write without spaces. */
function linesOf({ runs }: PlainCue, widthOf: (run: TextRun) => number, room: number): TextRun[][] {
  const lines: TextRun[][] = [[]];
  let used = 0;
  for (const run of runs) {
    for (const { segment, isWordLike } of new Intl.Segmenter(undefined, { granularity: 'word' }).segment(run.text)) {
      const width = widthOf({ ...run, text: segment });
      if (segment === '\n' || (isWordLike && used > 0 && used + width > room)) [used] = [0, lines.push([])];
      if (segment === '\n') continue;
      const line = lines[lines.length - 1];
      const goesOn = line.at(-1)?.styles === run.styles && line.at(-1)?.colour === run.colour;
      line.push({ ...run, text: (goesOn ? line.pop()?.text : '') + segment });
      used += width;
    }
  }
  return lines;
}

/** In the look of the other plain text. */
export function inSystemFonts(cues: readonly PlainCue[], { width, height, aspect }: Screen): Mask[] {
  const unit = height / PLAIN_STYLE.height;
  const [lineHeight, border, marginY] = [
    PLAIN_STYLE.size * unit,
    PLAIN_STYLE.border * unit,
    PLAIN_STYLE.marginY * unit,
  ];
  const [across, size, rows] = [height * aspect, LETTER_SIZE * lineHeight, Math.ceil(2 * lineHeight)];
  const pen = new OffscreenCanvas(width, rows).getContext('2d', { willReadFrequently: true }) as Pen;
  pen.scale(width / across, 1);
  Object.assign(pen, { lineJoin: 'round', lineWidth: 2 * border, textAlign: 'left' });
  const widthOf = (run: TextRun) => take(pen, run, size).measureText(run.text).width;

  function maskOf(run: TextRun, x: number, y: number, way: 'strokeText' | 'fillText'): Mask {
    pen.clearRect(0, 0, across, rows);
    take(pen, run, size)[way](run.text, x, (0.5 + BASELINE) * lineHeight);
    const { data } = pen.getImageData(0, 0, width, rows);
    const colour = parseInt(`${way === 'fillText' ? hexColourOf(run) : ''}ff`, 16);
    const coverage = new Uint8Array(width * rows).map((_, at) => data[4 * at + 3]);
    return { left: 0, top: Math.round(y - lineHeight / 2), width, height: rows, stride: width, colour, coverage };
  }

  const taken = { top: marginY, bottom: marginY };
  const placed = cues.flatMap((cue) => {
    const lines = linesOf(cue, widthOf, across - 2 * PLAIN_STYLE.marginX * unit);
    const edge = cue.alignment > 6 ? 'top' : 'bottom';
    const top = edge === 'top' ? taken.top : height - taken.bottom - lines.length * lineHeight;
    taken[edge] += lines.length * lineHeight;
    const isReversed = RIGHT_TO_LEFT.test(cue.runs.map(({ text }) => text).join(''));
    return lines.flatMap((line, row) => {
      let x = (across - line.reduce((sum, run) => sum + widthOf(run), 0)) / 2;
      return (isReversed ? line.toReversed() : line).map((run) => ({
        run: isReversed ? { ...run, text: `\u202b${run.text}\u202c` } : run,
        x: (x += widthOf(run)) - widthOf(run),
        y: top + row * lineHeight,
      }));
    });
  });
  return (['strokeText', 'fillText'] as const).flatMap((way) => placed.map(({ run, x, y }) => maskOf(run, x, y, way)));
}
