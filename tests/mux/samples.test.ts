import { afterAll, describe, expect, it } from 'vitest';
import { identifyAsJson } from '../../src/dialects/mkvmerge/identify.ts';
import { identify as identified } from '../../src/dialects/mkvmerge/inputs.ts';
import { openMedia } from '../../src/media/open-media.ts';
import { openPath } from '../../src/platform/node/input.ts';
import { byStream, PACKET_ENTRIES, samplesIn } from '../matroska/support.ts';
import { hasShared, shared } from '../support/shared.ts';
import { ffprobe, run, scratchFolder } from '../support/tools.ts';
import { extractXml, identify, parseIdentification } from '../support/mkvtoolnix.ts';
import { mux } from './support.ts';

const scratch = scratchFolder();
afterAll(scratch.remove);
const copy = scratch.path('copy.mkv');

const STATISTIC = /^(BPS|DURATION|NUMBER_OF_|_STATISTICS_)/;

/** XML as its sorted lines, as the order of an element's children has no meaning. We state each language in both forms. */
const facts = (xml: string) =>
  xml
    .split('\n')
    .filter((line) => !/IETF|Language>eng/.test(line))
    .sort();

const tagsOf = (file: string) =>
  [...extractXml(file, 'tags').matchAll(/<Name>(.*)<\/Name>\s*(?:<\w*Language\w*>.*\s*)*<String>([^<]*)/g)]
    .map(([, name, value]) => `${name}=${value}`)
    .filter((tag) => !STATISTIC.test(tag))
    .sort();

/** A file's streams, and the packets of each. */
function probed(file: string) {
  const entries = [
    'stream=codec_name,width,height,sample_aspect_ratio,field_order,channels,sample_rate,extradata_hash',
    'stream_disposition:stream_tags=language,title,filename,mimetype',
    PACKET_ENTRIES,
  ].join(':');
  const { streams, packets = [] } = ffprobe(file, '-show_data_hash', 'crc32', '-show_entries', entries);
  return { streams: streams.map((stream: object) => ({ tags: {}, ...stream })), packets: byStream(packets) };
}

describe.skipIf(!hasShared)('the Matroska samples', () => {
  it.each(samplesIn('matroska', /^[^/]*\.\w+$|1\.mkv|Main/))('%s remuxes to the same', async (name) => {
    const path = shared('samples/matroska', name);
    await mux(['-o', copy, path]);
    expect(probed(copy)).toEqual(probed(path));
    expect(facts(extractXml(copy, 'chapters'))).toEqual(facts(extractXml(path, 'chapters')));
    expect(tagsOf(copy)).toEqual(tagsOf(path));
    expect(run('mkvmerge', ['-q', '-o', scratch.path('again.mkv'), copy]).stdout).toBe('');
  });

  it.each(['eight_subtitle_languages.mkv', 'multi_seekhead_attachment.mkv', 'two_editions_ordered_hidden.mkv'])(
    '%s is identified as mkvmerge does',
    async (name) => {
      const path = shared('samples/matroska', name);
      const [ours, theirs] = [
        parseIdentification(identifyAsJson(path, await identified(await openMedia(await openPath(path))))),
        identify(path),
      ];
      // mkvmerge leaves out a BCP 47 language that the file does not state.
      for (const { properties } of ours.tracks) delete properties.language_ietf;
      expect(theirs).toMatchObject(ours);
    },
  );

  it('remuxes linked files so that mpv plays them as one', async () => {
    const length = (main: string) =>
      Number(
        /=([\d.]+)/.exec(
          run('mpv', [
            '--no-config',
            '--vo=null',
            '--ao=null',
            '--frames=1',
            '--quiet',
            '--term-playing-msg=length=${=duration}',
            main,
          ]).stdout.replace(/[^]*length/, ''),
        )?.[1],
      );
    const folder = scratchFolder();
    for (const name of samplesIn('matroska/linked_by_chapters')) {
      const path = shared('samples/matroska/linked_by_chapters', name);
      const chapters = name.includes('Main')
        ? ['--chapters', shared('samples/sidecars/chapters/linked_by_chapters.xml'), '--no-chapters']
        : [];
      await mux(['-o', folder.path(name), '--segment-uid', `=${path}`, ...chapters, path]);
    }
    const [ours, theirs] = [
      length(folder.path('_Main.mkv')),
      length(shared('samples/matroska/linked_by_chapters/_Main.mkv')),
    ];
    const alone = identify(folder.path('_Main.mkv')).container.properties.duration / 1e9;
    folder.remove();
    expect(ours).toBe(theirs);
    expect(ours).toBeGreaterThan(alone + 1);
  });
});
