// The scan for pictures passes the sound too, and notes where its rate or its channels change.
import type { SoundFormat } from '../../engine/sound/sound.ts';

export interface SoundForm {
  /** A place in the file, and the container's time there in seconds. */
  readonly byte: number;
  readonly seconds: number;
  readonly format: SoundFormat;
}

/** Each stream's forms, by its id in a program stream and by its place among the sound tracks in Matroska. */
export type SoundForms = ReadonlyMap<number, readonly SoundForm[]>;

const isSame = (a: SoundForm, b?: SoundForm): boolean =>
  a.format.sampleRate === b?.format.sampleRate && a.format.layout === b.format.layout;

export class SoundFormLog {
  readonly forms = new Map<number, SoundForm[]>();
  private readonly doubtful = new Map<number, SoundForm>();

  /** The stream's list, which grows as the scan goes on. */
  of(stream: number): SoundForm[] {
    const forms = this.forms.get(stream) ?? [];
    this.forms.set(stream, forms);
    return forms;
  }

  /** A new form counts once it is seen twice, as other data can look like a frame's header. */
  note(stream: number, byte: number, seconds: number, format: SoundFormat | undefined): void {
    if (!format || Number.isNaN(seconds)) return;
    const [forms, seen, form] = [this.of(stream), this.doubtful.get(stream), { byte, seconds, format }];
    if (seen && isSame(form, seen) && !isSame(form, forms.at(-1))) forms.push(seen);
    this.doubtful.set(stream, form);
  }
}
