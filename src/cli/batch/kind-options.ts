// The options of each kind of folder. Giving any of them chooses that kind.
import { dirname, join } from 'node:path';
import { InvalidArgumentError, Option, type OptionValues } from 'commander';
import { DEFAULT_MAX_GAP, DEFAULT_SPLIT_BYTES, JOIN_MODES } from '../../batch/camera/settings.ts';
import type { KindName } from '../../batch/kinds.ts';
import { toBcp47 } from '../../matroska/language.ts';
import { repeated, wholeNumber } from '../options.ts';
import { readTextAt, readTextIfThere } from '../text-files.ts';

export interface KindOptions {
  readonly heading: string;
  /** None has a default: the kind has those. */
  readonly options: readonly Option[];
  settings(values: OptionValues): Promise<object>;
}

function language(text: string): string {
  const tag = toBcp47(text);
  if (tag) return tag;
  throw new InvalidArgumentError('It must be a language code, such as en, ger or pt-BR.');
}

export function minVideoSizeOption(): Option {
  return new Option('--min-video-size <MiB>', 'leave out smaller videos; 0 keeps all (default: 1)').argParser(
    (text) => {
      if (/^(\d+\.?\d*|\.\d+)$/.test(text)) return Number(text);
      throw new InvalidArgumentError('It must be a number of 0 or more.');
    },
  );
}

export const KIND_OPTIONS: Partial<Record<KindName, KindOptions>> = {
  sidecars: {
    heading: 'Videos and their subtitles:',
    options: [
      new Option('--direct', 'the folder is one title: all that is in it belongs to its one video'),
      new Option('-l, --language <code>', 'for subtitles whose names give none (default: eng)').argParser(language),
      new Option('--subtitle <name>', 'the name of every subtitle track'),
    ],
    settings: async ({ direct, language, subtitle }) => ({ direct, language, subtitle }),
  },
  template: {
    heading: 'A template:',
    options: [
      new Option('--options <file>', "an mkvmerge option file with EPNUM in it (default: the folder's options.json)"),
      new Option('--episodes <list>', 'such as 5-8,1-4,9 (default: all that are found)'),
      new Option('--titles <file>', 'a title on each line, for EPTITLE (default: titles.txt beside the template)'),
      new Option('--mkv-titles <file>', 'the same for MKVTITLE (default: mkvtitles.txt beside the template)'),
    ],
    async settings({ options, episodes, titles, mkvTitles }) {
      const read = async (given: string | undefined, usual: string) =>
        given ? readTextAt(given) : options && readTextIfThere(join(dirname(options), usual));
      return {
        options: options && (await readTextAt(options)),
        optionsName: options,
        episodes,
        titles: await read(titles, 'titles.txt'),
        mkvTitles: await read(mkvTitles, 'mkvtitles.txt'),
      };
    },
  },
  camera: {
    heading: 'A camera card:',
    options: [
      new Option('--join <mode>', 'whether files are joined into recordings (default: auto)').choices(JOIN_MODES),
      new Option(
        '--split-size <bytes>',
        `a file this large may be a split one (default: ${DEFAULT_SPLIT_BYTES})`,
      ).argParser(wholeNumber(0, 2 ** 40)),
      new Option(
        '--max-gap <seconds>',
        `the most time between two parts' files (default: ${DEFAULT_MAX_GAP})`,
      ).argParser(wholeNumber(0, 2 ** 30)),
      new Option('--any-format', 'join files even if their pictures differ in codec, size, rate or field order'),
      new Option('--make <name>', "the camera's make (default: what the files say)"),
      new Option('--model <name>', "the camera's model (default: what the files say)"),
    ],
    async settings({ join, splitSize, maxGap, anyFormat, make, model }) {
      return { join, splitBytes: splitSize, maxGap, fingerprint: !anyFormat, make, model };
    },
  },
  discs: {
    heading: 'Discs:',
    options: [
      new Option(
        '--config <file>',
        "a media.json that chooses titles and tracks; may be repeated (default: the folder's)",
      ).argParser(repeated),
      new Option('--disc <name>', 'only this disc; may be repeated').argParser(repeated),
    ],
    async settings({ config, disc }) {
      const read = async (name: string) => ({ name, text: await readTextAt(name) });
      return { configs: config && (await Promise.all(config.map(read))), only: disc };
    },
  },
  library: {
    heading: 'Downloads for a library:',
    options: [minVideoSizeOption()],
    settings: async ({ minVideoSize }) => ({ minVideoSize }),
  },
};
