// The chapters of each output file.
import { LIMITS } from '../../matroska/limits.ts';
import type { Chapter, Edition } from '../../matroska/model.ts';
import { randomUid } from '../../matroska/uid.ts';
import { UserError } from '../../platform/errors.ts';
import { parseChapters } from '../../sidecars/chapters.ts';
import type { Placement } from './append.ts';
import { chapterName, editionsWithin, mergeEditions, type Stretch, syncEditions } from './chapters.ts';
import type { MuxEnvironment } from './environment.ts';
import type { OpenInput } from './inputs.ts';
import type { MuxPlan } from './plan.ts';
import { readSidecar } from './read-sidecar.ts';

const DEFAULT_LANGUAGE = 'en';
const DEFAULT_TEMPLATE = 'Chapter <NUM:2>';
/** A chapter takes about ten elements, and the file must stay readable. */
const MAX_GENERATED = LIMITS.elements / 20;

/** A chapter that a split cuts in two keeps one UID, by which appending knows to join it again. */
const withUids = (chapters: readonly Chapter[]): Chapter[] =>
  chapters.map((chapter) => ({
    ...chapter,
    uid: chapter.uid ?? randomUid(),
    children: chapter.children && withUids(chapter.children),
  }));

const identified = (editions: readonly Edition[]): Edition[] =>
  editions.map((edition) => ({ ...edition, uid: edition.uid ?? randomUid(), chapters: withUids(edition.chapters) }));

function editionsOf({ plan, source }: OpenInput, { chapterLanguage = DEFAULT_LANGUAGE }: MuxPlan): Edition[] {
  if (plan.noChapters) return [];
  if (source.format === 'matroska') return source.editions;
  // Other containers give their chapters no language.
  const inLanguage = (chapter: Chapter) => ({
    ...chapter,
    names: chapter.names.map((name) => ({ ...name, languages: [chapterLanguage] })),
  });
  return source.editions.map((edition) => ({ ...edition, chapters: edition.chapters.map(inLanguage) }));
}

export class ChapterPlan {
  private generated = 0;

  static async load(
    plan: MuxPlan,
    inputs: readonly OpenInput[],
    placements: ReadonlyMap<OpenInput, Placement>,
    environment: MuxEnvironment,
  ): Promise<ChapterPlan> {
    const parse = (name: string, text: string) =>
      parseChapters(name, text, { language: plan.chapterLanguage ?? DEFAULT_LANGUAGE });
    const given = plan.chapters ? await readSidecar(plan.chapters, parse, environment, plan.chapterCharset) : [];
    const own = new Map(inputs.map((input) => [input, identified(editionsOf(input, plan))]));
    return new ChapterPlan(plan, identified(syncEditions(given, plan.chapterSync)), own, placements);
  }

  private constructor(
    private readonly plan: MuxPlan,
    private readonly given: Edition[],
    private readonly own: ReadonlyMap<OpenInput, Edition[]>,
    private readonly placements: ReadonlyMap<OpenInput, Placement>,
  ) {}

  /** Whether the chapters are known before the first packet. */
  get settled(): boolean {
    return !this.plan.split && !this.plan.generateChapters && !this.plan.inputs.some(({ appended }) => appended);
  }

  /** The chapters of the whole, as far as the appended inputs have been placed. */
  get editions(): Edition[] {
    let editions = this.given;
    for (const [input, own] of this.own) {
      const { appended = false, chapterSync } = input.plan;
      const placement = appended ? this.placements.get(input) : { origin: 0, offset: 0 };
      if (placement)
        editions = mergeEditions(
          editions,
          syncEditions(own, chapterSync, placement.offset - placement.origin),
          appended,
        );
    }
    return editions;
  }

  /** The times of the chapters with these numbers, from 1, or of all of them. */
  startsOf(numbers: readonly number[]): number[] {
    const chapters = this.editions.flatMap((edition) => edition.chapters);
    if (chapters.length === 0) throw new UserError('There are no chapters to split at.');
    const missing = numbers.find((number) => number > chapters.length);
    if (missing) throw new UserError(`Cannot split before chapter ${missing}: there are only ${chapters.length}.`);
    const starts = chapters.filter((_, i) => numbers.length === 0 || numbers.includes(i + 1)).map(({ start }) => start);
    return [...new Set(starts)].filter((start) => start > 0).sort((a, b) => a - b);
  }

  /** Call it once for each output file, in order. `end` is where the packets so far end. */
  forFile(stretches: readonly Stretch[], end: number): Edition[] {
    const editions = this.plan.split ? editionsWithin(this.editions, stretches) : this.editions;
    const chapters = stretches.flatMap((stretch) => this.generate({ ...stretch, end: Math.min(stretch.end, end) }));
    const [first, ...others] = mergeEditions(editions, [{ chapters }], true);
    if (chapters.length > 0 && !first.ordered) first.chapters.sort((a, b) => a.start - b.start);
    return [first, ...others];
  }

  private marksIn({ start, end }: Stretch): { time: number; file: string }[] {
    const { generateChapters: mode, split } = this.plan;
    if (mode === undefined) return [];
    if (mode !== 'when-appending') {
      const first = Math.ceil(start / mode);
      const length = Math.max(Math.ceil(end / mode) - first, 0);
      if (length > MAX_GENERATED) throw new UserError(`That interval would make more than ${MAX_GENERATED} chapters.`);
      return Array.from({ length }, (_, i) => ({ time: (first + i) * mode, file: '' }));
    }
    const starts = [...this.own.keys()].map((input) => ({
      time: this.placements.get(input)?.offset ?? (input.plan.appended ? Infinity : 0),
      file: input.file.name,
    }));
    if (split && 'parts' in split) starts.push({ time: start, file: '' });
    return starts
      .filter(({ time }, i) => time >= start && time < end && starts.findIndex((other) => other.time === time) === i)
      .sort((a, b) => a.time - b.time);
  }

  private generate(stretch: Stretch): Chapter[] {
    const { chapterNameTemplate = DEFAULT_TEMPLATE, chapterLanguage = DEFAULT_LANGUAGE } = this.plan;
    return this.marksIn(stretch).map(({ time, file }) => ({
      start: Math.round(time - stretch.shift),
      names: [{ text: chapterName(chapterNameTemplate, ++this.generated, time, file), languages: [chapterLanguage] }],
    }));
  }
}
