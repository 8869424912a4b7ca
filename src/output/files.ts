// The files that one stream of packets goes into: one, or a series when it is split while it is written.
import { editionsWithin, type Excerpt } from '../matroska/editions.ts';
import type { Contents, Edition, Packet, Track } from '../matroska/model.ts';
import { randomSegmentUid } from '../matroska/uid.ts';
import { type LateContents, MatroskaWriter } from '../matroska/writer.ts';
import { UserError } from '../platform/errors.ts';
import { filledName, numberedName } from '../platform/file-names.ts';
import { importOnce } from '../platform/import-once.ts';
import type { CheckedOutput, Inspection } from '../platform/read-back.ts';
import { joinEditions } from '../project/chapters.ts';
import type { Input } from '../project/project.ts';
import { writesSeveralFiles } from '../project/settings.ts';
import { isMp4Like } from './containers.ts';
import { ChapterGenerator, type Join } from './generated-chapters.ts';
import type { FilePlan, Plan, Tell } from './model.ts';
import { indexRoom } from './mp4-index.ts';
import type { SplitPoint } from './splitter.ts';
import type { Landing } from './streams/whole.ts';
import { storedIn } from './subtitles/convert.ts';

const importMp4 = importOnce(() => import('./mp4.ts'));

/** Takes packets in the order in which they are to be stored. */
export interface FileWriter {
  /** The bytes written so far. */
  readonly size: number;
  add(packet: Packet): Promise<void>;
  /** Returns the way to check the file when it is read back. */
  finish(late: LateContents): Promise<Inspection>;
}

function nextName(
  { project }: Plan,
  template: string,
  earlier: readonly string[],
  { info, editions, eventTitle }: FilePlan['contents'],
  time = 0,
): string {
  if (!writesSeveralFiles(project.recipe)) return filledName(template, info);
  const playing = editions.at(0)?.chapters.findLast(({ start }) => start <= time + 1e6);
  const name = numberedName(template, earlier.length + 1, eventTitle ?? playing?.names.at(0)?.text ?? '', info);
  // Two chapters may have one name.
  return earlier.includes(name) ? numberedName(name, earlier.length + 1, '') : name;
}

/** A plan and those of its copies, each with the name of its output. A copy lies beside the first. */
export function namedPlans(plan: Plan, template: string): { name: string; plan: Plan }[] {
  const [, folder, stem] = /^(.*[/\\]|)(.*?)(?:\.\w+)?$/s.exec(template) ?? [];
  const copies = (plan.copies?.plans ?? []).map((copy) => ({
    ...copy,
    name: folder + copy.name.replaceAll('{name}', () => stem),
  }));
  return [{ name: template, plan }, ...copies];
}

/** The names of a plan's files and of its copies. Of a split that only shows while writing, that of the first. */
export function plannedNames(first: Plan, template: string): string[] {
  const all = namedPlans(first, template).flatMap(({ name, plan }) =>
    plan.outputs.reduce<string[]>((names, { contents }) => [...names, nextName(plan, name, names, contents)], []),
  );
  const twice = first.copies && all.find((name, index) => all.indexOf(name) < index);
  if (twice) throw new UserError(`Two files would be called ${twice}. Give the copies another name.`);
  return all;
}

/** Names and numbers the files of one export, and gives each its segment UID. */
export class FileSeries {
  readonly names: string[] = [];
  private readonly uids: Uint8Array[];

  constructor(
    private readonly plan: Plan,
    private readonly template: string,
    private readonly create: (name: string) => Promise<CheckedOutput>,
  ) {
    this.uids = [...plan.segmentUids];
  }

  uid(index: number): Uint8Array {
    return (this.uids[index] ??= randomSegmentUid());
  }

  /** `time` is where it starts among the `editions`. */
  next(contents: FilePlan['contents'], time: number): Promise<CheckedOutput> {
    const name = nextName(this.plan, this.template, this.names, contents, time);
    this.names.push(name);
    return this.create(name);
  }
}

export class OutputFiles {
  private file?: CheckedOutput;
  private writer?: FileWriter;
  private stored?: ReturnType<typeof storedIn>;
  /** The next file, if it was asked for before its first packet. */
  private early?: Promise<CheckedOutput>;
  private excerpts: Excerpt[] = [];
  /** The excerpt that packets now go to. There is none while they are dropped. */
  private current?: Excerpt;
  private latest = 0;
  /** Just after a split, with the time of the keyframe that it fell on. */
  private opening?: { keyframe?: number };
  /** The time of each excerpt's first keyframe. */
  private readonly keyframes = new Map<Excerpt, number>();
  /** Gives the check of one file's pictures. */
  viewing?: (excerpts: readonly Excerpt[]) => Inspection;
  private readonly generator: ChapterGenerator;
  /** As they are declared. Those that are encoded are replaced once their encoders have started. */
  tracks: Track[];

  constructor(
    private readonly plan: Plan,
    private readonly planned: FilePlan,
    private readonly series: FileSeries,
    private readonly landings: ReadonlyMap<Input, Landing>,
    private readonly run: { readonly signal: AbortSignal; readonly warn: Tell },
  ) {
    this.tracks = planned.tracks.map(({ header }) => header);
    this.generator = new ChapterGenerator(plan.project.recipe);
  }

  get size(): number {
    return this.writer?.size ?? 0;
  }

  /** The chapters of the whole, as far as the appended inputs have landed. */
  get editions(): Edition[] {
    const { inputChapters, contents } = this.planned;
    if (!inputChapters) return contents.editions;
    return joinEditions(this.plan.project.recipe, inputChapters, (input) => {
      const landing = this.landingOf(input);
      return landing && landing.offset - landing.origin;
    });
  }

  /** The first file, for an encoder to keep its segments with. */
  first(): Promise<CheckedOutput> {
    return (this.early ??= this.nextFile(0));
  }

  /** Drops the packet if it falls outside the parts that are kept. */
  add(packet: Packet): Promise<void> | undefined {
    if (!this.current) return void packet.release?.();
    if (this.opening) this.watchOpening(packet);
    this.latest = Math.max(this.latest, packet.time);
    packet.time -= this.current.shift;
    return this.writer?.add(this.stored?.convert(packet) ?? packet);
  }

  async cut({ action, time }: SplitPoint): Promise<void> {
    if (this.current) this.current.end = time;
    this.current = undefined;
    if (action === 'drop' || action === 'stop') return;
    const last = this.excerpts.at(-1);
    if (action === 'file') await this.startFile(time);
    // Linked files share one clock.
    const shift = action === 'join' && last ? last.shift + time - last.end : this.isLinked ? 0 : time;
    this.current = { start: time, end: Infinity, shift };
    this.excerpts.push(this.current);
    this.opening = time > 0 ? {} : undefined;
  }

  /** `inspection` is made of the last file, after the writer's own. */
  async finish(inspection?: Inspection): Promise<void> {
    if (!this.writer) throw new UserError('Nothing would be written: no keyframe lies within the parts to keep.');
    const isLast = this.planned === this.plan.outputs.at(-1);
    await this.endFile(isLast ? this.planned.contents.info.nextUid : this.linkTo(this.series.names.length), inspection);
  }

  private get isLinked(): boolean {
    return this.plan.project.recipe.matroska?.link ?? false;
  }

  /** Whether the chapters are known before the first packet. */
  private get isSettled(): boolean {
    const { recipe, sequences } = this.plan.project;
    const { split, inputChapters } = this.planned;
    return !split && !(inputChapters && (recipe.generateChapters ?? sequences.some(({ length }) => length > 1)));
  }

  /** A picture that is stored after a keyframe and shown before it needs the pictures from before the split. */
  private watchOpening({ track, time }: Packet): void {
    if (!this.opening || this.tracks[track - 1].type !== 'video') return;
    const keyframe = (this.opening.keyframe ??= time);
    if (this.current) this.keyframes.set(this.current, keyframe);
    if (time < keyframe)
      this.run.warn('The video has open groups of pictures, so the first few frames after a split cannot be decoded.');
    if (time !== keyframe) this.opening = undefined;
  }

  private linkTo(index: number): Uint8Array | undefined {
    return this.isLinked ? this.series.uid(index) : undefined;
  }

  private landingOf(input: Input): Landing | undefined {
    const isFirst = this.plan.project.sequences.some(([first]) => first === input);
    return isFirst ? { origin: 0, offset: 0 } : this.landings.get(input);
  }

  private lateEditions(): Edition[] {
    const { split, inputChapters } = this.planned;
    const editions = split ? editionsWithin(this.editions, this.excerpts) : this.editions;
    if (!inputChapters) return editions;
    const joins = this.plan.project.sequences
      .flat()
      .filter(({ media }) => media.tracks.length > 0)
      .map((input): Join => ({ time: this.landingOf(input)?.offset ?? Infinity, file: input.media.file.name }));
    const excerpts = this.excerpts.map((excerpt) => ({ ...excerpt, end: Math.min(excerpt.end, this.latest) }));
    return this.generator.addTo(editions, excerpts, joins);
  }

  private nextFile(time: number): Promise<CheckedOutput> {
    return this.series.next({ ...this.planned.contents, editions: this.editions }, time);
  }

  private async endFile(nextUid?: Uint8Array, further?: Inspection): Promise<void> {
    if (!this.file || !this.writer) return;
    const own = await this.writer.finish({
      nextUid,
      editions: this.isSettled ? undefined : this.lateEditions(),
    });
    const view = this.viewing?.(
      this.excerpts.map((each) => ({ ...each, start: this.keyframes.get(each) ?? each.start })),
    );
    this.file.inspection = async (file, reading) =>
      (await own(file, reading)) ?? (await further?.(file, reading)) ?? view?.(file, reading);
    this.excerpts = [];
  }

  private async startFile(time: number): Promise<void> {
    const { plan, planned, series } = this;
    const { tracks } = (this.stored = storedIn(plan.container, this.tracks));
    await this.endFile(this.linkTo(series.names.length));
    this.file = await (!this.file && this.early ? this.early : this.nextFile(time));
    const index = series.names.length - 1;
    const { info, tags } = planned.contents;
    const contents: Contents = {
      info: {
        ...info,
        uid: series.uid(index),
        previousUid: index === 0 ? info.previousUid : this.linkTo(index - 1),
        nextUid: undefined,
      },
      tracks,
      tags,
      editions: this.isSettled ? this.editions : [],
      attachments: planned.contents.attachments.filter(({ once }) => index === 0 || !once),
    };
    if (isMp4Like(plan.container) && planned.video) {
      const layout = {
        container: plan.container,
        clip: planned.video.clip,
        room: indexRoom(plan.project.recipe, planned),
      };
      this.writer = (await importMp4()).mp4Writer(this.file, contents, layout, this.run);
      return;
    }
    const { noStatistics, noDate, noCues, webm } = plan.project.recipe.matroska ?? {};
    this.writer = await MatroskaWriter.create(this.file, contents, {
      statistics: noStatistics ? false : undefined,
      date: noDate ? false : undefined,
      cues: noCues ? false : undefined,
      docType: webm || plan.container === 'webm' ? 'webm' : undefined,
    });
  }
}
