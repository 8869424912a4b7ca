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

/**
 * The globals lie below the stack, and the allocator's own are among them. With those, and its mark after the
 * stack, the rest of the heap is free again, whatever it holds. Most pages are blank, and need no copy.
 */
function rememberMemory(instance: ReadyInstance): () => void {
  const [bottom, top] = instance.stack.map((address) => Math.floor(address / 4 / PAGE_WORDS));
  const pages = [...Array(bottom + 1).keys(), top, top + 1].map((page) => {
    const at = page * PAGE_WORDS;
    return { at, copy: isBlank(instance.HEAP32, at) ? undefined : instance.HEAP32.slice(at, at + PAGE_WORDS) };
  });
  return () => {
    const words = instance.HEAP32;
    for (const { at, copy } of pages) {
      if (copy) words.set(copy, at);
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

/** Gives the function that puts an instance back as it is now. Not for the threaded build. */
export function remember(instance: ReadyInstance): () => void {
  const steps = [rememberMemory(instance), rememberFiles(instance)];
  return () => {
    for (const step of steps) step();
    instance.emptyStack();
    instance.reset();
  };
}
