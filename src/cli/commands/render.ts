import { Command, InvalidArgumentError } from 'commander';
import { PRESET_NAMES } from '../../project/preset-names.ts';
import { MOST_OUTPUTS } from '../../script/limits.ts';
import { isAviSynthName } from '../../script/names.ts';
import { withDiagnosisOptions } from '../diagnosis-options.ts';
import { threadsOption, wholeNumber } from '../options.ts';
import type { RenderOptions } from '../render-file.ts';

const MAX_FRAME = 2 ** 31;

function namedClip(text: string, earlier: [string, string][] = []): [string, string][] {
  const [, name, path] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('It must be a name and a file, such as mask=edges.y4m.');
  if (name === 'source' || earlier.some(([taken]) => taken === name))
    throw new InvalidArgumentError('That name is already in use.');
  return [...earlier, [name, path]];
}

function videoSetting(text: string, earlier: [string, string][] = []): [string, string][] {
  const [, key, value] = /^(\w+)=(.+)$/s.exec(text) ?? [];
  if (!key) throw new InvalidArgumentError('It must be a key and a value, such as crf=20.');
  return [...earlier, [key, value]];
}

function scriptArgument(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, key, value] = /^(\w+)=(.*)$/s.exec(text) ?? [];
  if (!key) throw new InvalidArgumentError('It must be a name and a value, such as source=tape.mkv.');
  return { ...earlier, [key]: value };
}

export const render = withDiagnosisOptions(new Command('render'))
  .description('apply a recipe to a video and export it')
  .argument('<video>', 'the file to work on, or a VapourSynth or AviSynth script (.vpy, .avs), which opens its own')
  .argument('[extras...]', 'audio, subtitles, chapters, tags and fonts to add')
  .requiredOption(
    '-o, --output <file>',
    'the .mkv, .mp4, .mov, .webm or .y4m file to write, or - for Y4M on standard output',
  )
  .option(
    '-r, --recipe <file>',
    `a recipe in JSON, a script in JavaScript or AviSynth, or a preset: ${PRESET_NAMES.join(', ')}`,
  )
  .option('--size <limit>', 'the most that each file may take, such as 25MB')
  .option('--plays <anywhere>', 'write an MP4 that phones, televisions and browsers play')
  .option('--video <key=value>', 'a video setting, such as codec=x265 or tune=film; may be repeated', videoSetting)
  .option('--clip <name=file>', 'a further video that steps can name; may be repeated', namedClip)
  .option('-a, --arg <key=value>', 'a global variable for a .vpy; may be repeated', scriptArgument)
  .option('--output-index <number>', "which of a script's outputs to write", wholeNumber(0, MOST_OUTPUTS - 1))
  .option('--alpha', "write that output's alpha in place of its picture")
  .option('--start <frame>', 'the first frame of the result to write', wholeNumber(0, MAX_FRAME))
  .option('--end <frame>', 'the last frame of the result to write', wholeNumber(0, MAX_FRAME))
  .option('--timecodes <file>', 'also write the time of each frame, in format v2')
  .option('--estimate', 'tell the size beforehand, even of a short export away from a terminal')
  .option('--no-estimate', 'start at once, without encoding samples to tell the size')
  .addOption(threadsOption())
  .option('--force', 'replace the output if it exists')
  .action(async (video: string, extras: string[], options: RenderOptions) => {
    if ([video, options.recipe ?? ''].some(isAviSynthName))
      return (await import('../render-avisynth.ts')).renderAviSynth(video, extras, options);
    const { renderFile } = await import('../render-file.ts');
    await renderFile(video, extras, options);
  });
