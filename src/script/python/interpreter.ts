// Pyodide's build of CPython, without Pyodide's JavaScript. The functions here are all that its WebAssembly imports,
// and they take and give only numbers. So Python has no bridge to JavaScript that would have to be guarded.
import { PYTHON_LIMITS } from '../limits.ts';
import { ERRNO, fileCalls, type Stream, type Tree } from './files.ts';
import { Memory } from './memory.ts';

interface Exports {
  readonly memory: WebAssembly.Memory;
  readonly __indirect_function_table: WebAssembly.Table;
  /** The address of a flag. */
  readonly Py_EMSCRIPTEN_SIGNAL_HANDLING: WebAssembly.Global;
  __wasm_call_ctors(): void;
  malloc(bytes: number): number;
  Py_InitializeEx(withSignals: number): void;
  PyRun_SimpleString(code: number): number;
}

export interface Surround {
  readonly tree: Tree;
  /** Standard input, output and error, and any further ones. */
  readonly streams: readonly Stream[];
  /** Asked every few instructions. True raises KeyboardInterrupt. */
  interrupts(): boolean;
}

/** Python has called for something that the sandbox does not have. */
export class Barred extends Error {}

const VARIABLES = ['PYTHONHOME=/', 'PYTHONUTF8=1', 'PYTHONHASHSEED=0', 'PYTHONDONTWRITEBYTECODE=1', 'HOME=/'];
const SIGINT = 2;
const LOOKUP_FAILED = -4;
const DAY_MS = 86_400_000;

const CHANGES_FILES = /^__syscall_(mk|rm|unlink|rename|symlink|f?chmod|f?chown|f?truncate|utimens|fallocate)/;

/** What stands for each import that is not written out: a failure where C can report one, and else the end. */
function refusalOf(name: string): () => unknown {
  if (CHANGES_FILES.test(name)) return () => -ERRNO.ROFS;
  if (name === '__syscall_socket') return () => -ERRNO.ACCES;
  if (/^(__syscall_|_emscripten_system|_m(map|unmap|sync)_js|_setitimer_js)/.test(name)) return () => -ERRNO.NOSYS;
  if (name.startsWith('fd_')) return () => ERRNO.NOSYS;
  if (/^get(addr|name)info$/.test(name)) return () => LOOKUP_FAILED;
  // Null is 0 to C.
  if (/^(_maybe_|_try_|_dl(open|sym)_js|getprotobyname|_emscripten_lookup_name|_tzset_js)/.test(name))
    return () => null;
  return () => {
    throw new Barred(name);
  };
}

/** Time and chance are the same on every run, so that a script can be repeated. Each look at the clock takes 1 ms. */
function clockCalls(memory: Memory, start: number): WebAssembly.ModuleImports {
  let [now, seed] = [start, 1];
  function writeDate(seconds: bigint, to: number): number {
    const date = new Date(1000 * Number(seconds));
    const year = date.getUTCFullYear();
    const time = [date.getUTCSeconds(), date.getUTCMinutes(), date.getUTCHours()];
    const day = [date.getUTCDate(), date.getUTCMonth(), year - 1900, date.getUTCDay()];
    const ofYear = Math.floor((date.getTime() - Date.UTC(year, 0)) / DAY_MS);
    [...time, ...day, ofYear, 0, 0].forEach((value, index) => memory.set32(to + 4 * index, value));
    return 0;
  }
  function secondsOf(from: number): bigint {
    const [second, minute, hour, day, month, year] = [0, 1, 2, 3, 4, 5].map((index) => memory.get32(from + 4 * index));
    return BigInt(Date.UTC(year + 1900, month, day, hour, minute, second) / 1000);
  }
  return {
    emscripten_date_now: () => ++now,
    emscripten_get_now: () => ++now,
    clock_time_get: (_clock: number, _precision: bigint, to: number) => memory.set64(to, ++now * 1e6),
    clock_res_get: (_clock: number, to: number) => memory.set64(to, 1e6),
    _gmtime_js: writeDate,
    _localtime_js: writeDate,
    _timegm_js: secondsOf,
    _mktime_js: secondsOf,
    random_get(to: number, length: number): void {
      const bytes = memory.bytes(to, length);
      for (let i = 0; i < length; i++) bytes[i] = (seed = (Math.imul(seed, 1664525) + 1013904223) | 0) >>> 24;
    },
  };
}

function variableCalls(memory: Memory): WebAssembly.ModuleImports {
  return {
    environ_sizes_get(count: number, bytes: number): void {
      memory.set32(count, VARIABLES.length);
      memory.set32(bytes, VARIABLES.join(' ').length + 1);
    },
    environ_get(list: number, to: number): void {
      for (const [index, variable] of VARIABLES.entries()) {
        memory.set32(list + 4 * index, to);
        to += memory.setText(to, variable);
      }
    },
  };
}

export class Interpreter {
  readonly memory = new Memory(() => this.exports.memory, PYTHON_LIMITS.megabytes * 2 ** 20);
  private readonly exports: Exports;

  /** With the `snapshot` of another, it starts where that one stood. */
  constructor(module: WebAssembly.Module, surround: Surround, snapshot?: Uint8Array) {
    const { memory } = this;
    const calls: WebAssembly.ModuleImports = {
      ...fileCalls(memory, surround.tree, surround.streams),
      // A monotonic clock must be past all that the snapshot has read from it.
      ...clockCalls(memory, snapshot ? 60_000 : 0),
      ...variableCalls(memory),
      emscripten_resize_heap: (bytes: number) => memory.grow(bytes >>> 0),
      emscripten_get_heap_max: () => PYTHON_LIMITS.megabytes * 2 ** 20,
      _emscripten_get_progname: (to: number, room: number) => memory.setText(to, 'python', room),
      _Py_emscripten_runtime: () => 0,
      // Pyodide's table of JavaScript objects is made at the start, and stays empty.
      __hiwire_deduplicate_new: () => null,
      _Py_CheckEmscriptenSignals_Helper: () => (surround.interrupts() ? SIGINT : 0),
      // CPython calls some of its own functions with more arguments than they take, which only JavaScript forgives.
      _PyEM_TrampolineCall_JS: (index: number, a: number, b: number, c: number) =>
        this.exports.__indirect_function_table.get(index)(a, b, c),
    };
    const imports: WebAssembly.Imports = {};
    for (const { module: from, name, kind } of WebAssembly.Module.imports(module)) {
      // The globals would point at OpenGL's functions.
      (imports[from] ??= {})[name] =
        kind === 'global' ? new WebAssembly.Global({ value: 'i32', mutable: true }) : (calls[name] ?? refusalOf(name));
    }
    this.exports = new WebAssembly.Instance(module, imports).exports as unknown as Exports;
    if (snapshot) {
      memory.grow(snapshot.length);
      memory.bytes(0, snapshot.length).set(snapshot);
    } else {
      this.exports.__wasm_call_ctors();
      this.exports.Py_InitializeEx(1);
      memory.set32(this.exports.Py_EMSCRIPTEN_SIGNAL_HANDLING.value, 1);
    }
  }

  /** False if it ended with an exception, which is on standard error. */
  run(code: string): boolean {
    const address = this.exports.malloc(4 * code.length + 1);
    this.memory.setText(address, code);
    return this.exports.PyRun_SimpleString(address) === 0;
  }

  /** All its state, while it is not running. It is in shared memory, so that threads need not copy it. */
  snapshot(): Uint8Array {
    const copy = new Uint8Array(new SharedArrayBuffer(this.memory.size));
    copy.set(this.memory.bytes(0, copy.length));
    return copy;
  }
}
