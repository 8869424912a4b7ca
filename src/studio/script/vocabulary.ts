// What a script has besides the filters, for completion. Each entry is how it is written, and what it does.
type Words = Readonly<Record<string, string>>;

export const CLIP_MEMBERS: Words = {
  'slice(start, end, step)': 'Some frames, by Python’s rules: the end is left out, and negative numbers count back.',
  'concat(...clips)': 'This clip, then the others.',
  'repeat(times)': 'This clip several times over.',
  'setOutput(index, alpha)': 'Makes this clip an output of the script, by default number 0.',
  'getFrame(n)': 'One frame, to read its properties.',
  'frames()': 'Every frame in turn, for a for…of loop.',
  'sceneChanges()': 'The frames that start a new scene. It reads the whole clip.',
  width: 'In pixels.',
  height: 'In pixels.',
  numFrames: 'The length in frames.',
  fps: 'The frame rate, with num and den. It is 0/1 if it varies.',
  format: 'The pixel format.',
  props: 'The properties, under VapourSynth’s names.',
};

const OUTPUTS: Words = {
  'getOutput(index)': 'The clip and the alpha of an output.',
  'getOutputs()': 'A map of all the outputs.',
  'clearOutput(index)': 'Removes an output.',
  'clearOutputs()': 'Removes every output.',
};

export const GLOBALS: Words = {
  source: 'The video, after the kept ranges and the steps.',
  sound: 'Every sound track: sound.Downmix().Loudness().setOutput().',
  core: 'Every filter, and the engine’s settings.',
  clips: 'Named steps and further videos.',
  vsutil: 'Helpers for planes, depths and sizes.',
  vs: 'The constants, as in VapourSynth.',
  console: 'Writes to the messages.',
  ...OUTPUTS,
};

/** By the word before the dot. */
export const MEMBERS: Readonly<Record<string, Words>> = {
  core: {
    'plugins()': 'Each namespace with its filters.',
    'listFunctions()': 'Every filter’s signature, as text.',
    'logMessage(level, text)': 'Writes a message: info, warning or error.',
    'version()': 'The version of Reweave.',
    numThreads: 'How many threads make frames. It can be lowered.',
    maxCacheSize: 'The frame cache’s budget, in megabytes.',
  },
  vs: OUTPUTS,
  console: { 'log(...values)': 'A message.', 'warn(...values)': 'A warning.', 'error(...values)': 'An error message.' },
  fps: { num: 'The numerator.', den: 'The denominator.' },
  format: {
    'replace(changes)': 'The format with other values, as in { bitsPerSample: 16 }.',
    name: 'Such as YUV420P8.',
    colorFamily: 'GRAY, YUV or RGB.',
    sampleType: 'INTEGER or FLOAT.',
    bitsPerSample: 'From 8 to 16, or 32.',
    bytesPerSample: '1, 2 or 4.',
    subsamplingW: 'How often the chroma’s width is halved.',
    subsamplingH: 'How often the chroma’s height is halved.',
    numPlanes: '1 or 3.',
  },
  vsutil: {
    'depth(clip, bits, options)': 'Converts to another bit depth.',
    'get_y(clip)': 'The luma plane.',
    'plane(clip, number)': 'One plane, as a grey clip.',
    'split(clip)': 'A grey clip for each plane.',
    'join(planes, family)': 'One clip from a grey clip for each plane.',
    'insert_clip(clip, insert, start)': 'Shows a shorter clip in place of some frames.',
    'frame2clip(frame)': 'A clip of that one frame.',
    'iterate(base, step, count)': 'Applies a function again and again.',
    'fallback(value, otherwise)': 'The value, unless it is null or undefined.',
    'get_w(height, ratio)': 'The even width for a height, by default at 16:9.',
    'get_depth(clip)': 'The bits of a sample.',
    'get_subsampling(clip)': 'Such as 420.',
    'get_plane_size(clip, number)': 'A plane’s width and height.',
    'get_lowest_value(clip, chroma)': 'The lowest sample value.',
    'get_neutral_value(clip, chroma)': 'The middle sample value.',
    'get_peak_value(clip, chroma)': 'The highest sample value.',
    'scale_value(value, from, to, options)': 'Converts a value between bit depths.',
    'resolve_enum(members, value, name)': 'Checks that a value is one of the members.',
    'disallow_variable_format(wrapped)': 'Guards a function against clips of no fixed format.',
    'disallow_variable_resolution(wrapped)': 'Guards a function against clips of no fixed size.',
    'is_image(name)': 'Whether a file’s name is that of a picture.',
    Dither: 'The ways of dithering.',
    Range: 'LIMITED and FULL.',
    EXPR_VARS: 'The letters of Expr’s clips, in order.',
  },
};

export const PYTHON_CLIP_MEMBERS: Words = {
  'set_output(index, alpha)': CLIP_MEMBERS['setOutput(index, alpha)'],
  'get_frame(n)': 'One frame, to read its properties and its planes.',
  'frames()': 'Every frame in turn.',
  width: CLIP_MEMBERS.width,
  height: CLIP_MEMBERS.height,
  num_frames: CLIP_MEMBERS.numFrames,
  fps: 'The frame rate, as a Fraction. It is 0 if it varies.',
  format: CLIP_MEMBERS.format,
};

const snakeCased = (words: Words): Words =>
  Object.fromEntries(
    Object.entries(words).map(([written, info]) => [written.replace(/[A-Z]/g, (big) => `_${big.toLowerCase()}`), info]),
  );

const PYTHON_MODULE: Words = { core: GLOBALS.core, Error: 'What a filter raises.', ...snakeCased(OUTPUTS) };

export const PYTHON_MEMBERS: Readonly<Record<string, Words>> = {
  core: {
    ...snakeCased(MEMBERS.core),
    'query_video_format(family, type, bits, sub_w, sub_h)': 'The format with these values.',
  },
  vs: PYTHON_MODULE,
  vapoursynth: PYTHON_MODULE,
  fps: { numerator: MEMBERS.fps.num, denominator: MEMBERS.fps.den },
  format: {
    ...snakeCased(MEMBERS.format),
    'replace(changes)': 'The format with other values, as in bits_per_sample=16.',
  },
  props: {},
  vsutil: MEMBERS.vsutil,
};
