// FFmpeg's options are globals that outlive a run, so each run needs an instance as new. Making one takes many times
// as long as putting one back, and leaves a dead heap that an idle worker is slow to collect.
import type { Instance, ReadyInstance } from './instance.ts';

const PAGE_WORDS = 2 ** 14;

function isBlank(words: Int32Array, start: number): boolean {
  for (let at = start, end = start + PAGE_WORDS; at < end; at += 4) {
    if (words[at] | words[at + 1] | words[at + 2] | words[at + 3]) return false;
  }
  return true;
}

/** Blank pages are neither kept nor written, so those that FFmpeg never uses take no memory. */
function rememberMemory(instance: ReadyInstance): () => void {
  const kept = new Map<number, Int32Array>();
  const first = instance.HEAP32;
  // The stack was the last thing to be allocated.
  for (let at = 0; at < instance.stackTop / 4 + PAGE_WORDS; at += PAGE_WORDS) {
    if (!isBlank(first, at)) kept.set(at, first.slice(at, at + PAGE_WORDS));
  }
  return () => {
    const words = instance.HEAP32;
    for (let at = 0; at < words.length; at += PAGE_WORDS) {
      const page = kept.get(at);
      if (page) words.set(page, at);
      else if (!isBlank(words, at)) words.fill(0, at, at + PAGE_WORDS);
    }
  };
}

function rememberFiles({ FS }: Instance): () => void {
  const names = FS.readdir('/');
  const standard = [...FS.streams];
  return () => {
    FS.streams.splice(0, Infinity, ...standard);
    // A run that was cancelled may have printed half a line.
    for (const { tty } of standard) tty.output.length = 0;
    for (const name of FS.readdir('/')) if (!names.includes(name)) FS.unlink(`/${name}`);
  };
}

/** Gives the function that puts an instance back as it is now, to the last byte. Not for the threaded build. */
export function remember(instance: ReadyInstance): () => void {
  const steps = [rememberMemory(instance), rememberFiles(instance)];
  return () => {
    for (const step of steps) step();
    instance.emptyStack();
    instance.reset();
  };
}
