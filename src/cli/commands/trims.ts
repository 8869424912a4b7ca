import { Command, Option } from 'commander';
import { wholeNumber } from '../options.ts';
import type { TrimsOptions } from '../trims/options.ts';

export const trims = new Command('trims')
  .description("make chapters, qpfiles, timecodes and cut audio from an AviSynth script's Trims, as vfr.py does")
  .argument('<script>', 'the script that holds the Trims')
  .argument('[joined-script]', 'write the Trims again, in the frame numbers of the joined video')
  .optionsGroup('Finding the Trims:')
  .option('-l, --label <label>', 'take the line with this spelling of "trim", or whose comment matches this pattern')
  .option('-g, --line <number>', 'take this line', wholeNumber(1, 1e9))
  .option('-b, --reverse', 'search from the bottom')
  .option('--clip <name>', 'take only the Trims of this clip')
  .optionsGroup('Timing:')
  .option('-f, --fps <rate|file>', '25, 24000/1001, 30:1.001 or a timecodes file (default: 30000/1001)')
  .option('--ofps <rate>', 'the rate of the encoded video, if it differs')
  .option('--timecodes <file>', 'write the timecodes of the uncut video')
  .option('--joined-timecodes <file>', 'write the timecodes of the joined video')
  .addOption(new Option('--timecodes-format <version>', 'for both').choices(['v1', 'v2']).default('v2'))
  .optionsGroup('Chapters and keyframes:')
  .option('-c, --chapters <file>', 'write chapters: Matroska for *.xml, x264 for *x264.txt, otherwise OGM')
  .addOption(new Option('-n, --chnames <file>', 'chapter names, one a line').conflicts('template'))
  .option('-t, --template <file>', 'an AutoMKVChapters template')
  .option('--frame-exact', "put a template's chapters on the frames' edges, not where AutoMKVChapters does")
  .option('--uid <number>', 'the base of edition and chapter UIDs')
  .option('-q, --qpfile <file>', 'write a qpfile with a keyframe at each join')
  .option('--idr', 'force IDR frames in the qpfile')
  .addOption(new Option('--IDR').implies({ idr: true }).hideHelp())
  .optionsGroup('Audio:')
  .option('-i, --input <file>', 'the audio to cut')
  .option('-o, --output <file>', 'where to write it (default: INPUT.cut.mka)')
  .option('-d, --delay <ms>', 'delay the audio before cutting (default: "DELAY -80ms" in its name, or 0)')
  .option('--sbr', 'the input is raw HE-AAC')
  .option('-m, --merge', 'always on: the pieces are written as one file')
  .option('-r, --remove', 'always on: no loose pieces are left')
  .optionsGroup('Options:')
  .option('--charset <name>', 'the encoding of text files that have no byte-order mark (default: detected)')
  .option('-v, --verbose', 'print the trims and their times')
  .option('--test', 'check everything and write nothing')
  .option('--force', 'replace existing files')
  .action(async (script: string, joinedScript: string | undefined, options: TrimsOptions) => {
    const { runTrims } = await import('../trims/run.ts');
    await runTrims(script, { ...options, joinedScript });
  });
