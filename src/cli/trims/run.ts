import { existsSync } from 'node:fs';
import { rational, type Rational, toNanoseconds } from '../../engine/rational.ts';
import { UserError } from '../../platform/errors.ts';
import { openPath } from '../../platform/node/input.ts';
import { parseTrims, type Trim, writeTrims } from '../../sidecars/avisynth.ts';
import { chaptersToXml, writeChapters } from '../../sidecars/chapters.ts';
import { formatClock } from '../../sidecars/clock.ts';
import { type CutList, joinTrims, parseChapterNames, piecesToEdition } from '../../sidecars/cut-list.ts';
import { writeQpfile } from '../../sidecars/qpfile.ts';
import { parseRate } from '../../sidecars/rates.ts';
import { tagsToXml } from '../../sidecars/tags.ts';
import { applyTemplate } from '../../sidecars/template-chapters.ts';
import { parseBaseUid, parseTemplate, type Template } from '../../sidecars/template.ts';
import { readText } from '../../sidecars/text.ts';
import { constantRate, type FrameTimes, parseTimecodes, writeTimecodes } from '../../sidecars/timecodes.ts';
import { audioOutput } from './audio.ts';
import { linkedFiles } from './links.ts';
import { chapterFormatOf, checkOptions, type TrimsOptions } from './options.ts';
import { type Output, textOutput, writeAll } from './outputs.ts';

const DEFAULT_RATE = rational(30000, 1001);
/** Over 46 hours at 60 frames a second. */
const MAX_TIMECODES = 10_000_000;

async function load<T>(path: string, parse: (name: string, text: string) => T, charset?: string): Promise<T> {
  const { text, encoding, guessed } = await readText(await openPath(path), { encoding: charset });
  if (guessed) console.error(`${path} is not Unicode, and was read as ${encoding}; --charset overrides that.`);
  return parse(path, text);
}

/** A template's own rates count only if the command gives none. */
async function timing(
  { fps, ofps, charset }: TrimsOptions,
  template?: Template,
): Promise<[FrameTimes, Rational | undefined]> {
  const output = ofps === undefined ? undefined : parseRate(ofps);
  if (ofps !== undefined && !output) throw new UserError(`--ofps must be a rate such as 24000/1001, got "${ofps}".`);
  if (fps === undefined) return [constantRate(template?.inputRate ?? DEFAULT_RATE), output ?? template?.outputRate];
  const rate = parseRate(fps);
  if (rate) return [constantRate(rate), output];
  if (!existsSync(fps))
    throw new UserError(`--fps must be a rate such as 24000/1001 or a timecodes file, got "${fps}".`);
  return [await load(fps, parseTimecodes, charset), output];
}

async function chapterOutputs(cut: CutList, options: TrimsOptions, template?: Template): Promise<Output[]> {
  const { chapters, chnames, frameExact } = options;
  const uid = options.uid === undefined ? undefined : parseBaseUid(options.uid);
  if (options.uid !== undefined && !uid) throw new UserError('--uid must be a number from 1, of up to 17 digits.');
  const joins = cut.pieces.map(({ first }) => first);
  if (!template || !chapters) {
    const names = chnames ? await load(chnames, (_, text) => parseChapterNames(text), options.charset) : [];
    return [
      ...textOutput(chapters, () => writeChapters([piecesToEdition(cut, names, uid)], chapterFormatOf(chapters ?? ''))),
      ...textOutput(options.qpfile, () => writeQpfile(joins.slice(1), options.idr ? 'I' : 'K')),
    ];
  }
  const { editions, tags } = applyTemplate(template, cut, { uid, frameExact, files: await linkedFiles(template) });
  const stem = chapters.slice(0, -'.xml'.length);
  const ownQpfile = template.qpfile === true ? `${stem}.qpfile` : template.qpfile || undefined;
  return [
    ...textOutput(chapters, () => chaptersToXml(editions)),
    ...textOutput(editions.length > 1 ? `${stem}tags.xml` : undefined, () => tagsToXml(tags)),
    ...textOutput(options.qpfile ?? ownQpfile, () => writeQpfile(joins, 'I -1')),
  ];
}

function timecodeOutputs(
  trims: Trim[],
  input: FrameTimes,
  rate: Rational | undefined,
  options: TrimsOptions,
): Output[] {
  // The length of the video is unknown, so each list covers the frames that the trims name.
  const describe = (kept: Trim[]) => {
    const { pieces, times } = joinTrims(kept, input, rate);
    const { first, last = first } = pieces[pieces.length - 1];
    if (last >= MAX_TIMECODES) throw new UserError(`Timecodes can be written for up to ${MAX_TIMECODES} frames.`);
    return writeTimecodes(times, last + 1, options.timecodesFormat);
  };
  const furthest = trims.reduce((most, { first, last = first }) => Math.max(most, last), 0);
  return [
    ...textOutput(options.timecodes, () => describe([{ first: 0, last: furthest }])),
    ...textOutput(options.joinedTimecodes, () => describe(trims)),
  ];
}

function report(side: string, trims: readonly Trim[], times: FrameTimes): void {
  const clock = (n: number) => formatClock(toNanoseconds(times.time(n)), 9);
  const frames = trims.map(({ first, last }) => `(${first},${last ?? 'end'})`);
  const moments = trims.map(({ first, last }) => `(${clock(first)},${last === undefined ? 'end' : clock(last + 1)})`);
  console.log(`${side} trims: ${frames.join(', ')}\n${side} timecodes: ${moments.join(', ')}`);
}

export async function runTrims(script: string, options: TrimsOptions): Promise<void> {
  checkOptions(options);
  const trims = await load(script, (name, text) => parseTrims(name, text, options), options.charset);
  const template =
    options.template === undefined ? undefined : await load(options.template, parseTemplate, options.charset);
  const [input, outputRate] = await timing(options, template);
  const cut = joinTrims(trims, input, outputRate);
  const outputs = [
    ...(options.input === undefined
      ? []
      : [await audioOutput(options.input, { ...options, trims, times: input }, options.output)]),
    ...(await chapterOutputs(cut, options, template)),
    ...timecodeOutputs(trims, input, outputRate, options),
    ...textOutput(options.joinedScript, () => writeTrims(cut.pieces)),
  ];
  if (options.verbose || outputs.length === 0) {
    report('In', trims, input);
    report('Out', cut.pieces, cut.times);
  }
  const inputs = [script, options.template, options.chnames, options.input, options.fps];
  await writeAll(
    outputs,
    inputs.filter((path) => path !== undefined),
    options,
  );
}
