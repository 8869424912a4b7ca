import type { MuxInput, MuxPlan } from '../mkvmerge/plan.ts';

export interface PlanMapping {
  file(name: string): string;
  /** For titles, names and descriptions. */
  text(text: string): string;
}

/** A plan with the name of each file that it reads, and each of its texts, replaced. */
export function mapPlan(plan: MuxPlan, mapping: PlanMapping): MuxPlan {
  const file = (name?: string) => name && mapping.file(name);
  const text = (value?: string) => value && mapping.text(value);
  /** A UID may be given as the file that has it. */
  const uid = (value: string) => (value.startsWith('=') ? `=${mapping.file(value.slice(1))}` : value);
  const tracksOf = ({ tracks }: MuxInput) =>
    Object.entries(tracks).map(([id, options = {}]) => {
      const changed = { name: text(options.name), tags: file(options.tags), timestamps: file(options.timestamps) };
      // A key with no value would hide the one that is set for all tracks.
      return [id, { ...options, ...Object.fromEntries(Object.entries(changed).filter(([, value]) => value)) }];
    });
  return {
    ...plan,
    inputs: plan.inputs.map((input) => ({
      ...input,
      file: mapping.file(input.file),
      tracks: Object.fromEntries(tracksOf(input)),
    })),
    title: text(plan.title),
    chapterNameTemplate: text(plan.chapterNameTemplate),
    chapters: file(plan.chapters),
    segmentInfo: file(plan.segmentInfo),
    segmentUids: plan.segmentUids?.map(uid),
    previousUid: plan.previousUid && uid(plan.previousUid),
    nextUid: plan.nextUid && uid(plan.nextUid),
    globalTags: plan.globalTags.map(mapping.file),
    attachments: plan.attachments.map((attachment) => ({
      ...attachment,
      file: mapping.file(attachment.file),
      name: text(attachment.name),
      description: text(attachment.description),
    })),
  };
}

/** The files that a plan reads, its inputs first. */
export function filesOf(plan: MuxPlan): string[] {
  const files = new Set<string>();
  mapPlan(plan, { file: (name) => (files.add(name), name), text: (text) => text });
  return [...files];
}
