import type { Clip } from '../engine/clip.ts';
import type { FileArgument } from '../engine/params.ts';
import { UserError } from '../platform/errors.ts';
import type { Listing } from './protocol.ts';

export interface FileReaders {
  /** Finds a file argument, or throws a UserError. The same object for the same content lets a step be reused. */
  readFile(name: string): Promise<FileArgument>;
  /** Finds an installed file, for a parameter that names one as its `standby`. */
  readStandby?(name: string): Promise<FileArgument | undefined>;
}

export interface Finders extends FileReaders {
  /** Finds a named step or a further video, or throws a UserError. */
  findClip?(name: string): Promise<Clip>;
  /** Opens the video that a source filter names, or throws a UserError. */
  findSource?(path: string): Promise<Clip>;
  /** Lists the script's folder, for '', or one below it. */
  listFolder?(path: string): Promise<Listing>;
}

/** A script may come from anyone, so the files that it names cannot be outside its folder, or hidden ones. */
export function checkFileName(name: string): void {
  const parts = name.replace(/^\.[\\/]/, '').split(/[\\/]/);
  if (parts.some((part) => part === '' || part.startsWith('.') || part.includes(':'))) {
    throw new UserError(`A script can only use files in its own folder, and not ${JSON.stringify(name)}.`);
  }
}

type Kind = keyof Finders;
type Found<K extends Kind> = Awaited<ReturnType<NonNullable<Finders[K]>>>;

const look = async (finders: Finders, kind: Kind, name: string): Promise<unknown> => finders[kind]?.(name);

/** The files and clips that one script has asked for by name. Each is looked up once. */
export class Lookups {
  private readonly asked = new Map<string, { kind: Kind; name: string; found: Promise<unknown> }>();

  constructor(private readonly finders: Finders) {}

  find<K extends Kind>(kind: K, name: string): Promise<Found<K> | undefined> {
    if (kind === 'readFile' || (kind === 'listFolder' && name !== '')) checkFileName(name);
    const lookup = this.asked.get(kind + name) ?? { kind, name, found: look(this.finders, kind, name) };
    this.asked.set(kind + name, lookup);
    return lookup.found as Promise<Found<K> | undefined>;
  }

  /** All that was asked for, with undefined for what was not there. */
  found(): Promise<unknown[]> {
    return Promise.all([...this.asked.values()].map(({ found }) => found.catch(() => undefined)));
  }

  /** Whether `finders` would give the very same. */
  async areAsIn(finders: Finders): Promise<boolean> {
    const again = [...this.asked.values()].map(({ kind, name }) => look(finders, kind, name).catch(() => undefined));
    const [then, now] = await Promise.all([this.found(), Promise.all(again)]);
    const kinds = [...this.asked.values()].map(({ kind }) => kind);
    return then.every((each, index) =>
      kinds[index] === 'listFolder' ? JSON.stringify(each) === JSON.stringify(now[index]) : each === now[index],
    );
  }
}
