// ffmpeg.wasm has no AV1 decoder, so libaom comes from libav.js. This runs on a worker.
import { transfer } from 'comlink';
import type { VideoFormat } from '../../engine/format.ts';
import type { CodecBuild } from '../../platform/host.ts';

export type Av1Format = Pick<VideoFormat, 'bits' | 'bytes' | 'subW' | 'subH'>;

export interface Av1Picture {
  readonly width: number;
  readonly height: number;
  /** Its three planes one after another, with no padding. */
  readonly planes: Uint8Array;
}

type Field = (pointer: number) => number;
type Element = (pointer: number, index: number) => number;

/** The part of libav.js that we use. Structures are known by their address, and each field has a function. */
interface Library {
  readonly HEAPU8: Uint8Array;
  av_log_set_level(level: number): void;
  ff_init_decoder(name: string): [codec: number, context: number, packet: number, frame: number];
  ff_set_packet(packet: number, data: Uint8Array): void;
  av_packet_unref(packet: number): void;
  avcodec_send_packet(context: number, packet: number): number;
  avcodec_receive_frame(context: number, frame: number): number;
  av_pix_fmt_desc_get(format: number): number;
  readonly AVFrame_format: Field;
  readonly AVFrame_width: Field;
  readonly AVFrame_height: Field;
  readonly AVFrame_data_a: Element;
  readonly AVFrame_linesize_a: Element;
  readonly AVPixFmtDescriptor_nb_components: Field;
  readonly AVPixFmtDescriptor_log2_chroma_w: Field;
  readonly AVPixFmtDescriptor_log2_chroma_h: Field;
  readonly AVPixFmtDescriptor_comp_depth: Element;
}

const QUIET = -8;

export class Av1Worker {
  private library!: Library;
  private format!: Av1Format;
  private context = 0;
  private packet = 0;
  private frame = 0;

  async open({ module, scriptUrl }: CodecBuild, format: Av1Format): Promise<void> {
    const script = (await import(/* @vite-ignore */ scriptUrl)) as { default(options: object): Promise<Library> };
    this.library = await script.default({
      instantiateWasm: (imports: WebAssembly.Imports, done: (made: WebAssembly.Instance) => void) =>
        done(new WebAssembly.Instance(module, imports)),
    });
    this.library.av_log_set_level(QUIET);
    this.format = format;
    [, this.context, this.packet, this.frame] = this.library.ff_init_decoder('libaom-av1');
  }

  /** Each packet of AV1 shows one picture, at once. A damaged one gives nothing, nor do those that depend on it. */
  decode(data: Uint8Array): Av1Picture | undefined {
    const { library, context, packet, frame } = this;
    library.ff_set_packet(packet, data);
    const isTaken = data.length > 0 && library.avcodec_send_packet(context, packet) >= 0;
    library.av_packet_unref(packet);
    let picture: Av1Picture | undefined;
    while (isTaken && library.avcodec_receive_frame(context, frame) >= 0) picture = this.copyPicture();
    return picture && transfer(picture, [picture.planes.buffer]);
  }

  /** Undefined if the stream has changed to another depth or layout. */
  private copyPicture(): Av1Picture | undefined {
    const { library, frame } = this;
    const { bits, bytes, subW, subH } = this.format;
    const layout = library.av_pix_fmt_desc_get(library.AVFrame_format(frame));
    const isGrey = library.AVPixFmtDescriptor_nb_components(layout) === 1;
    const isSubsampledAlike =
      library.AVPixFmtDescriptor_log2_chroma_w(layout) === subW &&
      library.AVPixFmtDescriptor_log2_chroma_h(layout) === subH;
    if (library.AVPixFmtDescriptor_comp_depth(layout, 0) !== bits || !(isGrey || isSubsampledAlike)) return;

    const [width, height] = [library.AVFrame_width(frame), library.AVFrame_height(frame)];
    const luma = { row: width * bytes, rows: height };
    const chroma = { row: Math.ceil(width / 2 ** subW) * bytes, rows: Math.ceil(height / 2 ** subH) };
    const planes = new Uint8Array(luma.row * luma.rows + 2 * chroma.row * chroma.rows);
    let at = 0;
    for (const [index, { row, rows }] of (isGrey ? [luma] : [luma, chroma, chroma]).entries()) {
      const [start, stride] = [library.AVFrame_data_a(frame, index), library.AVFrame_linesize_a(frame, index)];
      for (let y = 0; y < rows; y++, at += row) {
        planes.set(library.HEAPU8.subarray(start + y * stride, start + y * stride + row), at);
      }
    }
    // Browsers give grey with neutral chroma, and so do we.
    if (isGrey) new (bytes === 1 ? Uint8Array : Uint16Array)(planes.buffer, at).fill(2 ** (bits - 1));
    return { width, height, planes };
  }
}
