// Functions that open files, and those that work on sound.
import { equals, rational, toNumber } from '../../engine/rational.ts';
import { hasPictures, picturesOf } from '../../media/media.ts';
import { UserError } from '../../platform/errors.ts';
import type { Step } from '../../project/schema.ts';
import { type DgIndex, isDgIndexName, readDgIndex } from '../../sidecars/dg-index.ts';
import type { Call, Definition, Definitions } from './call.ts';
import { type Node, OWN_SOUND, ScriptClip, type Sound, sourceNode, spliceNode } from './clips.ts';

const SOUND_NAME = /\.(wav|w64|flac|ac3|eac3|dts|mp2|mp3|mpa|aac|m4a|ogg|opus|mka|wma|aiff?)$/i;

/** The arguments that only tune a source's indexing and decoding. */
const TUNING =
  'cache cachefile cachedir indexingpr progress threads seekmode seek seek_mode seek_threshold dr decoder prefer_hw utf8 ' +
  'overwrite idct cpu info pixel_type fourCC timeout colorspace format av_sync';

function pathOf(call: Call): string {
  const path = call.text('source');
  if (!path) throw new UserError(`${call.name} needs the name of a file.`);
  return path;
}

function soundOf(call: Call, track: string): ScriptClip {
  const stream = call.int(track) ?? -1;
  return new ScriptClip(undefined, { ...OWN_SOUND, path: pathOf(call), ...(stream >= 0 && { stream }) });
}

/** A source that is asked for a constant rate adds and drops frames, which would move every later Trim. */
function checkRate(call: Call, { clip }: ScriptClip): void {
  const { fps } = clip.timeline;
  const [above, below = 1] = [call.int('fpsnum') ?? 0, call.int('fpsden')];
  const asked = call.number('fps');
  const converts = (call.flag('convertfps') ?? false) && !fps;
  const differs =
    (above > 0 && !(below > 0 && fps && equals(fps, rational(above, below)))) ||
    (asked !== undefined && !(fps && Math.abs(toNumber(fps) - asked) < 0.01));
  if (converts || differs)
    throw new UserError("It asks for another frame rate than the video's own, and frames are not added or dropped.");
}

async function openVideos(call: Call, names: readonly string[], followsFlags: boolean): Promise<ScriptClip> {
  const nodes = [];
  for (const name of names) nodes.push(sourceNode(await call.around.source(name, followsFlags)));
  const sound = (call.flag('audio') ?? true) ? OWN_SOUND : undefined;
  const clip = new ScriptClip(spliceNode(nodes), sound, nodes[0].clip.props.fieldOrder === 'tff');
  checkRate(call, clip);
  return clip;
}

/** The video that was given with the script stands for the first that the script opens. */
async function namesOf({ around }: Call, paths: readonly string[]): Promise<string[]> {
  const { opened, replacement } = around;
  if (replacement !== undefined && opened.size === 0) opened.set(paths[0].toLowerCase(), replacement);
  const unknown = paths.filter((path) => !opened.has(path.toLowerCase()));
  (await around.locate(unknown)).forEach((name, index) => opened.set(unknown[index].toLowerCase(), name));
  return paths.map((path) => opened.get(path.toLowerCase()) as string);
}

/** `followsFlags` says whether it repeats fields as the stream's flags ask. */
const video = (params: string, followsFlags: (call: Call) => boolean = () => false): Definition => ({
  params,
  idle: TUNING,
  opens: true,
  async run(call) {
    const path = pathOf(call);
    if (SOUND_NAME.test(path) || call.flag('video') === false) return soundOf(call, 'atrack');
    const more = [call.any('more') ?? []].flat();
    // After the files comes a switch for the sound, and then how to decode them.
    const switchAt = more.findIndex((each) => typeof each !== 'string');
    const names = await namesOf(call, [path, ...more.slice(0, switchAt < 0 ? undefined : switchAt).map(String)]);
    if (switchAt >= 0 && switchAt < more.length - 1) call.around.notice(`In ${call.name}, pixel_type had no effect.`);
    const media = await call.around.media(names[0]);
    if (!hasPictures(media)) return soundOf(call, 'atrack');
    const [track, stream = -1] = [
      call.int('vtrack') ?? call.int('track') ?? call.int('stream_index'),
      call.int('atrack'),
    ];
    if (track !== undefined && track > 0 && track !== (await picturesOf(media)).stream.index)
      throw new UserError(`It asks for stream ${track}, and only a file's main video opens as steps.`);
    const clip = await openVideos(call, names, followsFlags(call));
    if (more.includes(false)) return clip.sounding(undefined);
    // AVISource counts among the sound tracks, and FFMS2 among all.
    const among = /avi|dml/i.test(call.name) ? media.tracks.filter(({ type }) => type === 'audio') : media.tracks;
    if (stream >= among.length) throw new UserError(`${media.file.name} has no sound track ${stream}.`);
    return stream < 0 ? clip : clip.sounding({ ...OWN_SOUND, stream: media.tracks.indexOf(among[stream]) });
  },
});

async function indexAt(call: Call, path: string): Promise<(DgIndex & { name: string }) | undefined> {
  try {
    const { name, file } = await call.around.find(path);
    return { ...(await readDgIndex(file)), name };
  } catch (error) {
    if (call.around.replacement === undefined || !(error instanceof UserError)) throw error;
    call.around.notice('The index could not be read, so its settings are taken to be the usual ones.');
    return undefined;
  }
}

const indexed: Definition = {
  params: 'source',
  idle: `${TUNING} ipp i420 deviceid use_pf`,
  opens: true,
  async run(call) {
    const { around } = call;
    const path = call.text('d2v') ?? call.text('dgi') ?? pathOf(call);
    if (!isDgIndexName(path)) throw new UserError(`${call.name} needs a .d2v, .dga or .dgi file.`);
    const index = await indexAt(call, path);
    const isReplaced = !index || (around.replacement !== undefined && around.opened.size === 0);
    const names = isReplaced ? await namesOf(call, [path]) : await around.locate(index.videos, index.name);
    if (names.length > 1)
      around.notice('The files are joined as videos. Frames that lie across a join are lost, so check later Trims.');
    const operation = call.int('fieldop') ?? index?.fieldOperation ?? 0;
    if (operation === 1) around.notice('Forced film is read as the stored frames. Those of true video are all kept.');
    const clip = await openVideos(call, names, operation === 0);
    return index && Object.values(index.crop).some(Boolean) ? call.step('std.Crop', index.crop, clip) : clip;
  },
};

const audio = (track: string): Definition => ({
  params: `source ${track}`,
  idle: `${TUNING} drc`,
  opens: true,
  run: (call) => soundOf(call, track),
});

/** Whole files that are only joined do not count. */
const isCut = ({ edit }: Node): boolean =>
  edit !== undefined &&
  !edit.cutFirst?.ranges.every(({ file, first, last }) => last - first + 1 === file.clip.numFrames);

const audioDub: Definition = {
  params: 'other',
  run(call) {
    const clips = [call.input, ...call.clips('other')];
    const [pictures, { sound, pictures: heard }] = clips[0].pictures ? clips : clips.toReversed();
    if (heard?.edit ? heard.edit !== pictures.node.edit : isCut(pictures.node))
      throw new UserError('Its pictures and its sound are cut differently. Put AudioDub before the cuts.');
    if (!heard || !sound || sound.path !== undefined) return pictures.sounding(sound);
    const [own, other] = [pictures.node, heard].map((node) => {
      while (node.step) [node] = Object.values(node.inputs).flat();
      return node.cutFirst?.ranges[0].file.name;
    });
    const [path] = [...call.around.opened].find(([, name]) => name === other) ?? [];
    return pictures.sounding(own === other ? sound : { ...sound, path });
  },
};

const onSound = (params: string | undefined, change: (sound: Sound, call: Call) => Sound): Definition => ({
  params,
  run(call) {
    const { input } = call;
    const changed = change(input.sound ?? OWN_SOUND, call);
    return input.sounding(input.sound && changed);
  },
});

const soundStep = (params: string | undefined, filter: string, args: (call: Call) => Step['args']) =>
  onSound(params, (sound, call) => ({ ...sound, steps: [...sound.steps, { filter, args: args(call) }] }));

const resample = soundStep('samplerate', 'sound.Resample', (call) => ({ rate: call.needs('samplerate') }));
const oneChannel = (channel: string) => soundStep(undefined, 'sound.OneChannel', () => ({ channel, mono: true }));
const avi = video('source more...');
const ffms2 = video('source vtrack atrack', (call) => call.int('rffmode') === 1);

export const VIDEO_SOURCES: Definitions = {
  AVISource: avi,
  AVIFileSource: avi,
  OpenDMLSource: avi,
  DirectShowSource: video('source fps seek audio video convertfps'),
  DSS2: video('source fps'),
  FFVideoSource: video('source track cache cachefile fpsnum fpsden', (call) => call.int('rffmode') === 1),
  FFMS2: ffms2,
  FFmpegSource2: ffms2,
  LWLibavVideoSource: video('source stream_index threads cache', (call) => call.flag('repeat') ?? true),
  LSMASHVideoSource: video('source'),
  BSVideoSource: video('source track', (call) => call.flag('rff') ?? false),
  MPEG2Source: indexed,
  DGDecode_MPEG2Source: indexed,
  D2VSource: indexed,
  DGSource: indexed,
  AVCSource: indexed,
};

export const SOUND_FUNCTIONS: Definitions = {
  WAVSource: audio('track'),
  FFAudioSource: audio('track'),
  BSAudioSource: audio('track'),
  LWLibavAudioSource: audio('stream_index'),
  LSMASHAudioSource: audio('stream_index'),
  NicAC3Source: audio('stream_index'),
  NicMPG123Source: audio('stream_index'),
  RaWavSource: audio('stream_index'),
  AudioDub: audioDub,
  AudioDubEx: audioDub,
  KillAudio: { run: (call) => call.input.sounding(undefined) },
  DelayAudio: onSound('seconds', (sound, call) => {
    if (call.input.pictures && isCut(call.input.pictures))
      call.around.notice('The sound is moved before it is cut, so no silence is added.');
    return { ...sound, delay: sound.delay + 1000 * call.needs('seconds', 'number') };
  }),
  AmplifydB: soundStep('amount', 'sound.Gain', (call) => ({ gain: call.needs('amount', 'number') })),
  Amplify: soundStep('amount', 'sound.Gain', (call) => ({
    gain: Math.max(-96, 20 * Math.log10(Math.abs(call.needs('amount', 'number')))),
  })),
  ResampleAudio: resample,
  SSRC: resample,
  ConvertToMono: soundStep(undefined, 'sound.Downmix', () => ({ channels: 1 })),
  GetLeftChannel: oneChannel('left'),
  GetRightChannel: oneChannel('right'),
};
