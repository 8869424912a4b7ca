// The only files that Python has: a tree that can be listed and read, behind the system calls of its C library.
import { nameOf, parentOf } from '../../platform/folders.ts';
import type { Listing } from '../protocol.ts';
import type { Memory } from './memory.ts';

/** Emscripten's error numbers. */
export const ERRNO = {
  ACCES: 2,
  BADF: 8,
  INVAL: 28,
  ISDIR: 31,
  MFILE: 33,
  NOENT: 44,
  NOSYS: 52,
  NOTDIR: 54,
  NOTTY: 59,
  RANGE: 68,
  ROFS: 69,
  SPIPE: 70,
} as const;

/** Paths have no leading slash, and the root is ''. Undefined is for what is absent or may not be read. */
export interface Tree {
  list(path: string): Listing | undefined;
  read(path: string): Uint8Array | undefined;
}

/** An open file that is no part of the tree. */
export interface Stream {
  read(most: number): Uint8Array;
  write(bytes: Uint8Array): void;
}

interface Opened {
  readonly path: string;
  /** Absent for a folder. */
  readonly bytes?: Uint8Array;
  position: number;
}

const WORKING_FOLDER = -100;
const WRITING_FLAGS = 0o1 | 0o2 | 0o100 | 0o1000 | 0o2000;
const FOLDER_FLAG = 0o200000;
const WRITE_ACCESS = 2;
const MODES = { folder: 0o040555, file: 0o100444, stream: 0o010600 };
const STAT = { bytes: 96, mode: 4, links: 8, size: 24, blockSize: 32, inode: 88 };
const ENTRY = { bytes: 280, length: 16, type: 18, name: 19 };
const ENTRY_TYPES = { folder: 4, file: 8 };
const MOST_OPEN = 256;

/** The listing of each folder that files of these paths and sizes lie in. */
export function listingsOf(files: readonly (readonly [path: string, size: number])[]): Map<string, Listing> {
  const folders = new Map<string, Listing>();
  for (const [file, size] of files) {
    for (let path = file; path; path = parentOf(path)) {
      const parent = parentOf(path);
      folders.set(parent, { ...folders.get(parent), [nameOf(path)]: path === file ? size : null });
    }
  }
  return folders;
}

/** A tree of files that are at hand. */
export function treeOf(files: ReadonlyMap<string, Uint8Array>): Tree {
  const folders = listingsOf([...files].map(([path, { length }]) => [path, length]));
  return { list: (path) => folders.get(path), read: (path) => files.get(path) };
}

/** `streams` are open from the start, under their places in the list. */
export function fileCalls(memory: Memory, tree: Tree, streams: readonly Stream[]): WebAssembly.ModuleImports {
  const opened = new Map<number, Opened>();
  const inodes = new Map<string, number>();
  let working = '';

  function pathAt(folder: number, address: number): string {
    const written = memory.text(address);
    const base = written.startsWith('/') ? '' : folder === WORKING_FOLDER ? working : opened.get(folder)?.path;
    const parts: string[] = [];
    for (const part of `${base ?? ''}/${written}`.split('/')) {
      if (part === '..') parts.pop();
      else if (part && part !== '.') parts.push(part);
    }
    return parts.join('/');
  }

  /** Null for a folder, and undefined for nothing. */
  function sizeOf(path: string): number | null | undefined {
    if (path === '') return null;
    const listing = sizeOf(parentOf(path)) === null ? tree.list(parentOf(path)) : undefined;
    return listing && Object.hasOwn(listing, nameOf(path)) ? listing[nameOf(path)] : undefined;
  }

  function writeStat(address: number, mode: number, size = 0, path = '/'): number {
    if (!inodes.has(path)) inodes.set(path, inodes.size + 1);
    memory.bytes(address, STAT.bytes).fill(0);
    memory.set32(address + STAT.mode, mode);
    memory.set32(address + STAT.links, 1);
    memory.set64(address + STAT.size, size);
    memory.set32(address + STAT.blockSize, 4096);
    memory.set64(address + STAT.inode, inodes.get(path) ?? 0);
    return 0;
  }

  function stat(path: string | undefined, address: number): number {
    const size = path === undefined ? undefined : sizeOf(path);
    if (size === undefined) return -ERRNO.NOENT;
    return writeStat(address, size === null ? MODES.folder : MODES.file, size ?? 0, path);
  }

  /** The buffers of a list of addresses and lengths. */
  const buffersAt = (list: number, count: number) =>
    Array.from({ length: count }, (_, i) => memory.bytes(memory.get32(list + 8 * i), memory.get32(list + 8 * i + 4)));

  function read(descriptor: number, most: number): Uint8Array {
    const file = opened.get(descriptor);
    if (!file?.bytes) return streams[descriptor].read(most);
    const part = file.bytes.subarray(file.position, file.position + most);
    file.position += part.length;
    return part;
  }

  return {
    __syscall_openat(folder: number, address: number, flags: number): number {
      if (flags & WRITING_FLAGS) return -ERRNO.ROFS;
      if (opened.size >= MOST_OPEN) return -ERRNO.MFILE;
      const path = pathAt(folder, address);
      const size = sizeOf(path);
      if (size === undefined) return -ERRNO.NOENT;
      if (size !== null && flags & FOLDER_FLAG) return -ERRNO.NOTDIR;
      const bytes = size === null ? undefined : tree.read(path);
      if (size === null ? !tree.list(path) : !bytes) return -ERRNO.ACCES;
      let descriptor = streams.length;
      while (opened.has(descriptor)) descriptor++;
      opened.set(descriptor, { path, bytes, position: 0 });
      return descriptor;
    },
    __syscall_stat64: (path: number, to: number) => stat(pathAt(WORKING_FOLDER, path), to),
    __syscall_lstat64: (path: number, to: number) => stat(pathAt(WORKING_FOLDER, path), to),
    __syscall_newfstatat: (folder: number, path: number, to: number) => stat(pathAt(folder, path), to),
    __syscall_fstat64: (descriptor: number, to: number) =>
      streams[descriptor] ? writeStat(to, MODES.stream) : stat(opened.get(descriptor)?.path, to),
    __syscall_faccessat: (folder: number, path: number, access: number) =>
      sizeOf(pathAt(folder, path)) === undefined ? -ERRNO.NOENT : access & WRITE_ACCESS ? -ERRNO.ROFS : 0,
    __syscall_readlinkat: () => -ERRNO.INVAL,
    __syscall_fcntl64: (descriptor: number) => (streams[descriptor] || opened.has(descriptor) ? 0 : -ERRNO.BADF),
    __syscall_ioctl: () => -ERRNO.NOTTY,
    __syscall_chdir(address: number): number {
      const path = pathAt(WORKING_FOLDER, address);
      if (sizeOf(path) !== null) return -ERRNO.NOENT;
      working = path;
      return 0;
    },
    __syscall_getcwd: (to: number, room: number) => memory.setText(to, `/${working}`, room) || -ERRNO.RANGE,
    __syscall_getdents64(descriptor: number, to: number, room: number): number {
      const folder = opened.get(descriptor);
      if (!folder || folder.bytes) return -ERRNO.NOTDIR;
      const entries = Object.entries(tree.list(folder.path) ?? {}).slice(folder.position);
      let at = to;
      for (const [name, size] of entries.slice(0, Math.floor(room / ENTRY.bytes))) {
        memory.bytes(at, ENTRY.bytes).fill(0);
        memory.set64(at, ++folder.position);
        memory.set32(at + ENTRY.length, ENTRY.bytes);
        memory.bytes(at + ENTRY.type, 1)[0] = size === null ? ENTRY_TYPES.folder : ENTRY_TYPES.file;
        memory.setText(at + ENTRY.name, name, ENTRY.bytes - ENTRY.name);
        at += ENTRY.bytes;
      }
      return at - to;
    },
    // The rest are WASI's, whose error numbers are positive.
    fd_close: (descriptor: number) => (opened.delete(descriptor) ? 0 : ERRNO.BADF),
    fd_fdstat_get: () => ERRNO.NOTTY,
    fd_read(descriptor: number, list: number, count: number, done: number): number {
      if (!streams[descriptor] && !opened.get(descriptor)?.bytes)
        return opened.has(descriptor) ? ERRNO.ISDIR : ERRNO.BADF;
      let total = 0;
      for (const buffer of buffersAt(list, count)) {
        const part = read(descriptor, buffer.length);
        buffer.set(part);
        total += part.length;
      }
      memory.set32(done, total);
      return 0;
    },
    fd_write(descriptor: number, list: number, count: number, done: number): number {
      if (!streams[descriptor]) return ERRNO.BADF;
      let total = 0;
      for (const buffer of buffersAt(list, count)) {
        streams[descriptor].write(buffer);
        total += buffer.length;
      }
      memory.set32(done, total);
      return 0;
    },
    fd_seek(descriptor: number, offset: bigint, whence: number, to: number): number {
      const file = opened.get(descriptor);
      if (!file) return ERRNO.SPIPE;
      const position = [0, file.position, file.bytes?.length ?? 0][whence] + Number(offset);
      if (!(position >= 0)) return ERRNO.INVAL;
      memory.set64(to, (file.position = position));
      return 0;
    },
  };
}
