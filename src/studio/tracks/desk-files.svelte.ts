import { SvelteMap } from 'svelte/reactivity';
import { numberedName } from '../../platform/file-names.ts';
import type { Files } from '../services/mux.ts';
import { keepFile, type KeptFile, recoverFile } from '../state/kept-files.ts';
import type { Draft } from './draft.ts';
import { type KeptFiles, namesUsedBy } from './stored-desk.ts';

const mapOf = <Value>(entries: Iterable<readonly [string, Value]>): ReadonlyMap<string, Value> => new Map(entries);

/** The files on the desk, by the names that its draft uses. */
export class DeskFiles {
  private readonly known = new SvelteMap<string, File>();
  /** Those of a stored desk that could not be had back. */
  private readonly absent = new SvelteMap<string, KeptFile>();

  /** A copy that can be sent to the worker. */
  get all(): Files {
    return mapOf(this.known);
  }

  /** Files from different folders may have one name, and one file may be added twice. */
  remember(file: File, { sources, attachments }: Draft): string {
    const inUse = (name: string) =>
      sources.some((source) => source.name === name) || attachments.some((entry) => entry.file === name);
    const isOther = (old?: File) =>
      old !== undefined && (old.size !== file.size || old.lastModified !== file.lastModified);
    let name = file.name;
    for (let n = 2; inUse(name) || isOther(this.known.get(name)); n++)
      name = numberedName(file.name.replaceAll('%', ''), n, '');
    this.known.set(name, file);
    return name;
  }

  missingFrom(draft: Draft): KeptFile[] {
    return namesUsedBy(draft).flatMap((name) => this.absent.get(name) ?? []);
  }

  /** Takes a file that a draft is missing. Gives false if it is no such file. */
  fillIn(file: File, draft: Draft): boolean {
    const missing = this.missingFrom(draft);
    const found = [...this.absent].filter(
      ([, kept]) => missing.includes(kept) && kept.name === file.name && kept.size === file.size,
    );
    for (const [name] of found) {
      this.absent.delete(name);
      this.known.set(name, file);
    }
    return found.length > 0;
  }

  keptFor(draft: Draft): KeptFiles {
    const used = namesUsedBy(draft).map((name) => name.toLowerCase());
    const kept = [...this.absent, ...[...this.known].map(([name, file]) => [name, keepFile(file)] as const)];
    return mapOf(kept.filter(([name]) => used.includes(name.toLowerCase())));
  }

  /** Without `kept`, tries again for those that are absent. */
  async recover(kept: KeptFiles = mapOf(this.absent)): Promise<void> {
    for (const [name, entry] of kept) {
      const file = await recoverFile(entry);
      if (file) this.known.set(name, file);
      if (file) this.absent.delete(name);
      else this.absent.set(name, entry);
    }
  }
}
