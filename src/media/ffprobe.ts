// What ffprobe prints, as far as we read it.
import { rational, type Rational } from '../engine/rational.ts';
import { fromHex } from '../matroska/bytes.ts';
import { runFfprobe, type RunOptions } from './ffmpeg/run.ts';

/** Where runs find the file that they read. */
export const INPUT = '/in';

export type SideData = Readonly<Record<string, string | number | undefined>>;

/** What both a stream and a decoded frame tell of their pictures. */
export interface ProbedPicture {
  readonly width?: number;
  readonly height?: number;
  readonly pix_fmt?: string;
  readonly sample_aspect_ratio?: string;
  readonly color_range?: string;
  readonly color_space?: string;
  readonly color_primaries?: string;
  readonly color_transfer?: string;
  readonly chroma_location?: string;
  readonly side_data_list?: readonly SideData[];
}

export interface ProbedFrame extends ProbedPicture {
  readonly interlaced_frame?: number;
  readonly top_field_first?: number;
}

export interface ProbedStream extends ProbedPicture {
  readonly index: number;
  readonly id?: string;
  readonly codec_type?: string;
  readonly codec_name?: string;
  readonly codec_tag: string;
  readonly time_base: string;
  readonly r_frame_rate?: string;
  readonly avg_frame_rate?: string;
  readonly has_b_frames?: number;
  readonly nb_frames?: string;
  readonly field_order?: string;
  readonly sample_rate?: string;
  readonly channels?: number;
  readonly channel_layout?: string;
  readonly bits_per_sample?: number;
  readonly bits_per_raw_sample?: string;
  readonly extradata?: string;
  readonly duration?: string;
  readonly nb_read_packets?: string;
  readonly disposition: Readonly<Record<string, number>>;
  readonly tags?: Readonly<Record<string, string>>;
}

export interface Probed {
  readonly format?: { readonly format_name: string; readonly tags?: Readonly<Record<string, string>> };
  readonly streams?: readonly ProbedStream[];
  readonly programs?: readonly {
    readonly program_num: number;
    readonly tags?: Readonly<Record<string, string>>;
    readonly streams: readonly ProbedStream[];
  }[];
  readonly frames?: readonly ProbedFrame[];
  readonly chapters?: readonly {
    readonly time_base: string;
    readonly start: number;
    readonly end: number;
    readonly tags?: Readonly<Record<string, string>>;
  }[];
}

/** Runs ffprobe on `INPUT`. */
export async function probeJson(options: RunOptions): Promise<Probed> {
  const { stdout } = await runFfprobe({ ...options, args: ['-of', 'json', ...options.args, INPUT] });
  return JSON.parse(stdout) as Probed;
}

/** Reads `30000/1001` or `16:15`. FFmpeg writes a zero for a value that it does not know. */
export function parseRatio(text: string | number | undefined): Rational | undefined {
  const [num, den] = String(text).split(/[/:]/).map(Number);
  return num > 0 && den > 0 ? rational(num, den) : undefined;
}

/** Reads the dump that `-show_data` prints: on each line an offset, 16 bytes in hexadecimal, and the same as text. */
export function parseDump(dump = ''): Uint8Array {
  const digits = dump.split('\n').map((line) => line.slice(10, 50));
  return fromHex(digits.join('').replaceAll(' ', ''));
}
