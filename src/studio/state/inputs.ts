// A project's list of files: which play beside one another, and which are joined end to end.
import { withExtension } from '../../platform/file-names.ts';
import type { Recipe } from '../../project/schema.ts';
import { sequenceNames } from '../../project/tracks.ts';
import type { Draft } from '../services/types.ts';

/** Undefined and empty lists say nothing, but for those that stand in place of what the inputs have. */
export function tidied(recipe: Recipe): Recipe {
  const isSet = ([key, value]: [string, unknown]) =>
    value !== undefined && (!Array.isArray(value) || value.length > 0 || key === 'editions' || key === 'tags');
  return Object.fromEntries(Object.entries(recipe).filter(isSet)) as Recipe;
}

/** The same without its undefined keys, or undefined if that leaves none. */
export function unlessEmpty<Settings extends object>(settings: Settings): Settings | undefined {
  const entries = Object.entries(settings).filter(([, value]) => value !== undefined);
  return entries.length > 0 ? (Object.fromEntries(entries) as Settings) : undefined;
}

/** A VobSub index keeps its pictures in a file beside it. */
export const isCompanion = (name: string, of: string): boolean =>
  /\.idx$/i.test(of) && name.toLowerCase() === withExtension(of, 'sub').toLowerCase();

/** The inputs and the attachments, without which there can be no export. */
export const neededNames = (draft: Draft): string[] => [
  ...sequenceNames(draft)
    .flat()
    .map((name) => draft.recipe.inputs?.[name]?.file ?? name),
  ...(draft.recipe.attachments ?? []).map(({ file }) => file),
];

/** Those of them whose files it does not have, and the pictures of any VobSub index that lacks them. */
export function missingNames(draft: Draft): string[] {
  const names = draft.files.map(({ name }) => name);
  const needed = neededNames(draft);
  const lone = needed.filter((index) => /\.idx$/i.test(index) && !names.some((name) => isCompanion(name, index)));
  return [
    ...needed.filter((name) => !names.includes(name)),
    ...lone.map((index) => withExtension(index, index.endsWith('X') ? 'SUB' : 'sub')),
  ];
}

/** Arranges the inputs anew. Files that are left out go, and so do the track settings of one that changes its sequence. */
export function withSequences(draft: Draft, sequences: readonly (readonly string[])[]): Draft {
  const filled = sequences.filter((names) => names.length > 0);
  const [names, leaders] = [filled.flat(), filled.map(([leader]) => leader)];
  const followersOf = (name: string) => filled.find(([leader]) => leader === name)?.slice(1) ?? [];
  const before = sequenceNames(draft);
  const gone = before.flat().filter((name) => !names.includes(name));
  const isGone = ({ name }: File) => gone.some((each) => name === each || isCompanion(name, each));
  const { recipe } = draft;
  const settings = names.map((name) => {
    const append = name === leaders[0] ? [] : followersOf(name);
    return [name, unlessEmpty({ ...recipe.inputs?.[name], append: append.length > 0 ? append : undefined })] as const;
  });
  function staysPut(name: string): boolean {
    const [was = [], is = []] = [before, filled].map((all) => all.find((sequence) => sequence.includes(name)));
    return was.includes(is[0]) && (is.includes(was[0]) || gone.includes(was[0]));
  }
  return {
    inputs: leaders,
    files: draft.files.filter((file) => !isGone(file)),
    recipe: tidied({
      ...recipe,
      append: followersOf(leaders[0]),
      inputs: unlessEmpty(Object.fromEntries(settings) as NonNullable<Recipe['inputs']>),
      tracks: recipe.tracks?.filter(({ from }) => from.file === undefined || staysPut(from.file)),
    }),
  };
}

/** What followed one of these files takes its place. A VobSub index goes with its pictures. */
export function withoutFiles(draft: Draft, names: readonly string[]): Draft {
  const stays = (input: string) => !names.some((name) => name === input || isCompanion(name, input));
  const sequences = sequenceNames(draft).map((sequence) => sequence.filter(stays));
  const { inputs, recipe, files } = withSequences(draft, sequences);
  const attachments = recipe.attachments?.filter(({ file }) => !names.includes(file));
  return {
    inputs,
    recipe: tidied({ ...recipe, attachments }),
    files: files.filter(({ name }) => !names.includes(name)),
  };
}

/** Makes a file play after `leader` and what follows that, or else from the start. Whatever followed it stays behind it. */
export function withLeader(draft: Draft, name: string, leader: string | undefined): Draft {
  const sequences = sequenceNames(draft);
  const moved = sequences.find(([first]) => first === name) ?? [name];
  const others = sequences.map((sequence) => sequence.filter((each) => !moved.includes(each)));
  if (leader === undefined) return withSequences(draft, [...others, moved]);
  const joined = others.map((sequence) => (sequence[0] === leader ? [...sequence, ...moved] : sequence));
  // The main file's sequence stays the main one.
  const isMain = (sequence: string[]) => Number(sequence.includes(draft.inputs[0]));
  return withSequences(
    draft,
    joined.toSorted((a, b) => isMain(b) - isMain(a)),
  );
}

/** Swaps a joined file with the one before it. */
export function withEarlier(draft: Draft, name: string): Draft {
  const sequences = sequenceNames(draft).map((sequence) => {
    const place = sequence.indexOf(name);
    return place > 0 ? sequence.toSpliced(place - 1, 2, name, sequence[place - 1]) : sequence;
  });
  return withSequences(draft, sequences);
}

/** A recipe that calls its inputs and attachments by other names. */
export function withNames(recipe: Recipe, rename: (name: string) => string): Recipe {
  const inSelector = <Part extends { from: { file?: string } }>(part: Part): Part =>
    part.from.file === undefined ? part : { ...part, from: { ...part.from, file: rename(part.from.file) } };
  const inputs = Object.entries(recipe.inputs ?? {}).map(([name, { file, append, ...rest }]) => [
    rename(name),
    unlessEmpty({ ...rest, file: file && rename(file), append: append?.map(rename) }),
  ]);
  return tidied({
    ...recipe,
    append: recipe.append?.map(rename),
    inputs: unlessEmpty(Object.fromEntries(inputs) as NonNullable<Recipe['inputs']>),
    tracks: recipe.tracks?.map(({ parts, ...entry }) => ({
      ...inSelector(entry),
      ...(parts && { parts: parts.map(inSelector) }),
    })),
    attachments: recipe.attachments?.map((attachment) => ({ ...attachment, file: rename(attachment.file) })),
  });
}

/** Gives a project the file that it calls `name`, which may have been renamed since. */
export function withFile(draft: Draft, name: string, file: File): Draft {
  const rename = (each: string) => (each === name ? file.name : each);
  return {
    inputs: draft.inputs.map(rename),
    recipe: name === file.name ? draft.recipe : withNames(draft.recipe, rename),
    files: [...draft.files.filter((old) => old.name !== name && old.name !== file.name), file],
  };
}
