// The files that a mux writes: one, or a series when it is split.
import type { Contents, Packet } from '../../matroska/model.ts';
import { randomSegmentUid } from '../../matroska/uid.ts';
import { MatroskaWriter, type WriterOptions } from '../../matroska/writer.ts';
import { UserError } from '../../platform/errors.ts';
import type { CheckedOutput } from '../../platform/read-back.ts';
import type { PlannedAttachment } from './attachments.ts';
import type { ChapterPlan } from './chapter-plan.ts';
import type { Stretch } from './chapters.ts';
import { numberedName } from '../../platform/file-names.ts';
import { isWebm } from './layout.ts';
import type { Identity } from './metadata.ts';
import { makesSeveralFiles, type MuxPlan } from './plan.ts';
import type { Cut } from './splitter.ts';

export interface Series extends Pick<Contents, 'info' | 'tracks' | 'tags'> {
  readonly plan: MuxPlan;
  readonly output: string;
  readonly attachments: readonly PlannedAttachment[];
  readonly identity: Identity;
  readonly chapters: ChapterPlan;
}

const writerOptions = (plan: MuxPlan): WriterOptions => ({
  statistics: plan.noStatistics ? false : undefined,
  date: plan.noDate ? false : undefined,
  cues: plan.noCues ? false : undefined,
  docType: isWebm(plan) ? 'webm' : undefined,
});

export class Outputs {
  private readonly names: string[] = [];
  private readonly uids: Uint8Array[];
  private file?: CheckedOutput;
  private writer?: MatroskaWriter;
  private stretches: Stretch[] = [];
  /** The stretch that packets now go to. There is none while they are dropped. */
  private current?: Stretch;
  private latest = 0;

  constructor(
    private readonly series: Series,
    private readonly create: (name: string) => Promise<CheckedOutput>,
  ) {
    this.uids = [...series.identity.uids];
  }

  get size(): number {
    return this.writer?.size ?? 0;
  }

  /** Drops the packet if it falls outside the parts that are kept. */
  add(packet: Packet): Promise<void> | undefined {
    if (!this.current) return void packet.release?.();
    this.latest = Math.max(this.latest, packet.time);
    packet.time -= this.current.shift;
    return this.writer?.add(packet);
  }

  async cut({ action, time }: Cut): Promise<void> {
    if (this.current) this.current.end = time;
    this.current = undefined;
    if (action === 'drop' || action === 'stop') return;
    const last = this.stretches.at(-1);
    if (action === 'file') await this.startFile(time);
    // Linked files share one clock.
    const shift = action === 'join' && last ? last.shift + time - last.end : this.series.plan.link ? 0 : time;
    this.current = { start: time, end: Infinity, shift };
    this.stretches.push(this.current);
  }

  /** Returns the names of the files. */
  async finish(): Promise<string[]> {
    if (!this.writer) throw new UserError('Nothing would be written: no keyframe lies within the parts to keep.');
    await this.endFile(this.series.identity.nextUid);
    return this.names;
  }

  private uid(index: number): Uint8Array {
    return (this.uids[index] ??= randomSegmentUid());
  }

  private async endFile(nextUid?: Uint8Array): Promise<void> {
    if (!this.file || !this.writer) return;
    const { chapters } = this.series;
    this.file.inspection = await this.writer.finish({
      nextUid,
      editions: chapters.settled ? undefined : chapters.forFile(this.stretches, this.latest),
    });
    this.stretches = [];
  }

  private nextName(time: number): string {
    const { plan, output, chapters } = this.series;
    if (!makesSeveralFiles(plan)) return output;
    const playing = chapters.editions.at(0)?.chapters.findLast(({ start }) => start <= time + 1e6);
    const name = numberedName(output, this.names.length + 1, playing?.names.at(0)?.text ?? '');
    // Two chapters may have one name.
    return this.names.includes(name) ? numberedName(name, this.names.length + 1, '') : name;
  }

  private async startFile(time: number): Promise<void> {
    const { plan, identity, chapters, tracks, tags } = this.series;
    const index = this.names.length;
    await this.endFile(plan.link ? this.uid(index) : undefined);
    const name = this.nextName(time);
    this.names.push(name);
    const previousUid = index === 0 ? identity.previousUid : plan.link ? this.uid(index - 1) : undefined;
    const info = { ...this.series.info, uid: this.uid(index), previousUid, families: identity.families };
    const attachments = this.series.attachments.filter(({ once }) => index === 0 || !once);
    const editions = chapters.settled ? chapters.editions : [];
    this.file = await this.create(name);
    this.writer = await MatroskaWriter.create(
      this.file,
      { info, tracks, tags, editions, attachments },
      writerOptions(plan),
    );
  }
}
