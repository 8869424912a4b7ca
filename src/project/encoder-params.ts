// The options of x264 and x265 that a recipe may pass on. Only these get through: none names a file or another option,
// and none changes the threads, timing or tags that an export relies on. Values are checked here too, as the encoders
// skip one that they cannot read.
import { anyOf } from '../engine/params.ts';
import { suggestion } from '../engine/suggest.ts';
import { UserError } from '../platform/errors.ts';

/** As FFmpeg takes them, `ref=4:no-fast-pskip`; as the encoders do, `--ref 4 --no-fast-pskip`; or by name. */
export type WrittenParams = string | Readonly<Record<string, string | number | boolean>>;

interface Kind {
  readonly expected: string;
  takes(value: string): boolean;
}

const FLAG: Kind = { expected: '0 or 1', takes: (value) => /^[01]$/.test(value) };

const within = (syntax: RegExp, noun: string) => (min: number, max: number) => ({
  expected: `${noun} from ${min} to ${max}`,
  takes: (value: string) => syntax.test(value) && Number(value) >= min && Number(value) <= max,
});
const whole = within(/^-?(0|[1-9]\d*)$/, 'a whole number');
const real = within(/^-?(\d+\.?\d*|\.\d+)$/, 'a number');
const oneOf = (...words: string[]): Kind => ({ expected: anyOf(words), takes: (value) => words.includes(value) });
const several = ({ expected, takes }: Kind, most: number): Kind => ({
  expected: `${expected}, or up to ${most} with commas between`,
  takes: (value) => value.split(',').length <= most && value.split(',').every(takes),
});
const flags = (names: string) => Object.fromEntries(names.split(' ').map((name) => [name, FLAG]));

const SHARED = {
  ...flags('weightb constrained-intra aud'),
  ref: whole(1, 16),
  bframes: whole(0, 16),
  'b-adapt': whole(0, 2),
  keyint: whole(1, 100_000),
  'min-keyint': whole(1, 100_000),
  scenecut: whole(0, 100),
  'rc-lookahead': whole(0, 250),
  deblock: several(whole(-6, 6), 2),
  'aq-strength': real(0, 3),
  qcomp: real(0, 1),
  qblur: real(0, 99),
  ipratio: real(0.01, 10),
  pbratio: real(0.01, 10),
  qpmin: whole(0, 69),
  qpmax: whole(0, 69),
  qpstep: whole(2, 69),
  'crf-max': real(0, 51),
  'vbv-maxrate': whole(1, 2_000_000),
  'vbv-bufsize': whole(1, 2_000_000),
  'vbv-init': real(0, 1),
  merange: whole(4, 1024),
  slices: whole(1, 16),
};

const PARAMS: Record<'x264' | 'x265', Record<string, Kind>> = {
  x264: {
    ...SHARED,
    ...flags('cabac fast-pskip 8x8dct mbtree psy mixed-refs chroma-me dct-decimate'),
    'b-bias': whole(-90, 100),
    'b-pyramid': oneOf('none', 'strict', 'normal', '0', '1', '2'),
    weightp: whole(0, 2),
    direct: oneOf('none', 'spatial', 'temporal', 'auto'),
    partitions: several(oneOf('p8x8', 'p4x4', 'b8x8', 'i8x8', 'i4x4', 'none', 'all'), 5),
    me: oneOf('dia', 'hex', 'umh', 'esa', 'tesa'),
    mvrange: whole(32, 8192),
    subme: whole(0, 11),
    'psy-rd': several(real(0, 10), 2),
    trellis: whole(0, 2),
    'aq-mode': whole(0, 3),
    'chroma-qp-offset': whole(-12, 12),
    'deadzone-inter': whole(0, 32),
    'deadzone-intra': whole(0, 32),
    cplxblur: real(0, 999),
    ratetol: real(0.01, 100),
    nr: whole(0, 65_536),
  },
  x265: {
    ...SHARED,
    ...flags('sao limit-sao sao-non-deblock cutree rect amp early-skip fast-intra b-intra b-pyramid weightp tskip'),
    ...flags('strong-intra-smoothing limit-modes signhide temporal-mvp rd-refine ssim-rd hevc-aq aq-motion'),
    ...flags('tskip-fast cu-lossless rc-grain const-vbv hdr10-opt repeat-headers wpp'),
    'bframe-bias': whole(-90, 100),
    me: oneOf('dia', 'hex', 'umh', 'star', 'sea', 'full', '0', '1', '2', '3', '4', '5'),
    subme: whole(0, 7),
    rd: whole(1, 6),
    'rdoq-level': whole(0, 2),
    rskip: whole(0, 2),
    'psy-rd': real(0, 5),
    'psy-rdoq': real(0, 50),
    'aq-mode': whole(0, 4),
    'qg-size': oneOf('8', '16', '32', '64'),
    ctu: oneOf('16', '32', '64'),
    'min-cu-size': oneOf('8', '16', '32'),
    'max-tu-size': oneOf('4', '8', '16', '32'),
    'tu-intra-depth': whole(1, 4),
    'tu-inter-depth': whole(1, 4),
    'limit-tu': whole(0, 4),
    'limit-refs': whole(0, 3),
    'max-merge': whole(1, 5),
    'selective-sao': whole(0, 4),
    cbqpoffs: whole(-12, 12),
    crqpoffs: whole(-12, 12),
    'nr-intra': whole(0, 2000),
    'nr-inter': whole(0, 2000),
  },
};

const OWN_KEYS = ['crf', 'preset', 'tune', 'profile', 'level', 'bitrate'];
const SWITCHES: Record<string, string | undefined> = { true: '1', false: '0' };

/** A mark parts two options only before a name. Before a number it parts the halves of a value, as in deblock=-1:-1. */
const BETWEEN = /:(?![-\d.]+\s*(?:[:,;\s]|$))|[;\n]|(?:^|\s)--|[\s,](?=\s*(?:no-|[\w-]+\s*=))/;

/** An option that is only named has no value. */
function entriesOf(params: WrittenParams): [string, string | undefined][] {
  if (typeof params !== 'string') return Object.entries(params).map(([name, value]) => [name, String(value)]);
  return params
    .split(BETWEEN)
    .map((entry) => entry.trim())
    .filter(Boolean)
    .map((entry) => {
      const [, name = entry, value] = /^(.*?)(?:(?:\s*=\s*|\s+)(.*))?$/s.exec(entry) ?? [];
      return [name, value];
    });
}

/** Each as `name=value`, safe to join with colons. Throws at one that is not known, or has a wrong value. */
export function encoderParams(codec: 'x264' | 'x265', params: WrittenParams = {}): string[] {
  const kinds = new Map(Object.entries(PARAMS[codec]));
  return entriesOf(params).map(([written, given]) => {
    const name = written.trim().replaceAll('_', '-');
    const text = given?.trim() ?? '1';
    const value = new Map(Object.entries(SWITCHES)).get(text) ?? text.replaceAll(':', ',');
    const negated = /^no-(.+)/.exec(name)?.[1] ?? '';
    const canNegate = kinds.get(negated) === FLAG || ['deblock', 'scenecut'].includes(negated);
    const kind = canNegate ? FLAG : kinds.get(name);
    if (OWN_KEYS.includes(name)) throw new UserError(`video.params cannot set ${name}; use video.${name}.`);
    if (!kind) {
      const hint = suggestion(name, [...kinds.keys()]);
      throw new UserError(`video.params has no ${codec} option called ${JSON.stringify(name)}${hint}`);
    }
    if (given === undefined && kind !== FLAG)
      throw new UserError(`${name} in video.params needs a value: ${kind.expected}.`);
    if (!kind.takes(value))
      throw new UserError(`${name} in video.params must be ${kind.expected}, got ${JSON.stringify(given)}.`);
    return `${name}=${value}`;
  });
}
