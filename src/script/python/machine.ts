// The worker's end for Python: one interpreter for each sandbox, in a memory of its own that is thrown away afterwards.
import { messageOf } from '../../platform/errors.ts';
import type { PythonBuild } from '../../platform/host.ts';
import { fromBase64 } from '../base64.ts';
import type { Fault } from '../errors.ts';
import { PYTHON_LIMITS } from '../limits.ts';
import { type Answer, type Listing, SCRIPT_FILE } from '../protocol.ts';
import { Mailbox } from '../sandbox/mailbox.ts';
import { type FromWorker, outOfMemory, outOfTime, stopped, type ToWorker } from '../sandbox/messages.ts';
import { type Stream, type Tree, treeOf } from './files.ts';
import { Barred, Interpreter } from './interpreter.ts';

const LIBRARY = import.meta.glob<string>('./lib/**/*.py', { query: '?raw', import: 'default', eager: true });

/** Where Python sees the script's folder. */
const FOLDER = 'script';
/** How long a script that is late has to say where it is. */
const LAST_WORDS_MS = 500;
const NOTHING = new Uint8Array();
const SILENT: Stream = { read: () => NOTHING, write() {} };

const [decoder, encoder] = [new TextDecoder(), new TextEncoder()];

function ownFiles({ library }: PythonBuild): Tree {
  const ours = Object.entries(LIBRARY).map(
    ([path, text]) => [path.replace('./lib', 'reweave'), encoder.encode(text)] as const,
  );
  return treeOf(new Map([['lib/python314.zip', library], ...ours]));
}

interface StartedPython extends PythonBuild {
  readonly snapshot: Uint8Array;
}

/** Thrown through Python, which never runs again. With no fault, the sandbox has been closed. */
class End {
  constructor(readonly fault?: Fault) {}
}

class Machine {
  private readonly python: Interpreter;
  /** When each task that is under way must end, the innermost last. */
  private readonly deadlines: number[] = [];
  private readonly listings = new Map<string, Listing | undefined>();
  /** What Python has yet to read of the latest message. */
  private unread: Uint8Array = NOTHING;
  private interrupted = false;

  constructor(
    build: StartedPython,
    private readonly mailbox: Mailbox<ToWorker>,
    private readonly post: (message: FromWorker) => void,
    private readonly seconds: number,
  ) {
    const own = ownFiles(build);
    const within = (path: string) => (`${path}/`.startsWith(`${FOLDER}/`) ? path.slice(FOLDER.length + 1) : undefined);
    const tree: Tree = {
      list: (path) => {
        const inner = within(path);
        return inner === undefined ? (path ? own.list(path) : { ...own.list(''), [FOLDER]: null }) : this.list(inner);
      },
      read: (path) => {
        const inner = within(path);
        return inner === undefined ? own.read(path) : this.read(inner);
      },
    };
    const bridge: Stream = {
      read: (most) => {
        const part = this.unread.subarray(0, most);
        this.unread = this.unread.subarray(most);
        return part;
      },
      write: (bytes) => this.pass(this.messageFrom(decoder.decode(bytes))),
    };
    const surround = { tree, streams: [SILENT, SILENT, SILENT, bridge], interrupts: () => this.interrupts() };
    this.python = new Interpreter(build.module, surround, build.snapshot);
  }

  /** Performs tasks until the sandbox is closed. */
  serve(): void {
    try {
      this.pass({ ready: true });
      this.python.run('serve()');
      throw new End(stopped('Python has ended.'));
    } catch (error) {
      const fault = error instanceof End ? error.fault : (this.excess() ?? stopped(wordsFor(error)));
      if (fault) this.post({ fault });
    }
  }

  /** In milliseconds. */
  private lateness(): number {
    return performance.now() - (this.deadlines.at(-1) ?? Infinity);
  }

  private excess(stack?: string): Fault | undefined {
    if (this.python.memory.exhausted) return outOfMemory(PYTHON_LIMITS.megabytes, stack);
    return this.lateness() > 0 ? outOfTime(this.seconds, stack) : undefined;
  }

  /** A late script is interrupted, to learn its line. It can catch that, and is then ended without one. */
  private interrupts(): boolean {
    const lateness = this.lateness();
    if (lateness > LAST_WORDS_MS) throw new End(this.excess());
    if (lateness <= 0 || this.interrupted) return false;
    return (this.interrupted = true);
  }

  /** Python writes a word and then the message. A fault is its line, or 0, and its text. */
  private messageFrom(written: string): FromWorker {
    const [, kind, text = ''] = /^(request|result|fault) (.*)/s.exec(written) ?? [];
    if (kind === 'request') return { request: text };
    const [, line, message = ''] = (kind === 'fault' && /^(\d+) (.*)/s.exec(text)) || [];
    const stack = Number(line) ? ` ${SCRIPT_FILE}:${Number(line)}` : '';
    const excess = this.excess(stack);
    if (excess || !kind) throw new End(excess ?? stopped("It has written to the sandbox's own file."));
    this.deadlines.pop();
    return kind === 'result' ? { result: text } : { fault: { name: 'Error', message, stack } };
  }

  /** Each message gets exactly one back, whatever Python does. Waiting does not count as its time. */
  private exchange(message: FromWorker): Exclude<ToWorker, { close: true }> {
    if (this.lateness() > LAST_WORDS_MS) throw new End(this.excess());
    const since = performance.now();
    this.post(message);
    const reply = this.mailbox.take();
    if ('close' in reply) throw new End();
    const waited = performance.now() - since;
    this.deadlines.forEach((deadline, index) => (this.deadlines[index] = deadline + waited));
    return reply;
  }

  private pass(message: FromWorker): void {
    const reply = this.exchange(message);
    if ('task' in reply) this.deadlines.push(performance.now() + 1000 * this.seconds);
    this.unread = encoder.encode('task' in reply ? reply.task : reply.answer);
  }

  /** For a system call, in the middle of which Python cannot take up another task. */
  private ask<Value>(request: object): Value | undefined {
    let reply = this.exchange({ request: JSON.stringify(request) });
    const fault = { name: 'Error', message: 'The script is reading a file.', stack: '' };
    while ('task' in reply) reply = this.exchange({ fault });
    const answer: Answer = JSON.parse(reply.answer);
    return 'refusal' in answer ? undefined : (answer.value as Value);
  }

  private list(path: string): Listing | undefined {
    if (!this.listings.has(path)) this.listings.set(path, this.ask({ op: 'list', path }));
    return this.listings.get(path);
  }

  private read(path: string): Uint8Array | undefined {
    let bytes: Uint8Array | undefined;
    for (let offset = 0; !bytes || offset < bytes.length;) {
      const part = this.ask<{ size: number; data: string }>({ op: 'read', path, offset });
      if (!part) return undefined;
      const data = fromBase64(part.data);
      (bytes ??= new Uint8Array(part.size)).set(data, offset);
      offset += data.length;
    }
    return bytes;
  }
}

function wordsFor(error: unknown): string {
  if (error instanceof Barred) {
    return /exit|abort/.test(error.message)
      ? 'Python has ended.'
      : `It was stopped for calling ${error.message}, which the sandbox does not have.`;
  }
  return error instanceof RangeError && /stack/.test(error.message) ? 'stack overflow' : messageOf(error);
}

/** Starts Python and imports our module, which takes a second. Each sandbox begins with a copy of the result. */
export function startPython(build: PythonBuild): Uint8Array {
  let said = '';
  const output: Stream = { ...SILENT, write: (bytes) => void (said += decoder.decode(bytes)) };
  const surround = { tree: ownFiles(build), streams: [SILENT, output, output, SILENT], interrupts: () => false };
  const python = new Interpreter(build.module, surround);
  if (!python.run('import sys; sys.path.append("/reweave"); from vapoursynth._runner import serve'))
    throw new Error(`Python did not start. ${said}`);
  return python.snapshot();
}

/** Runs one sandbox until it is closed. Meanwhile the thread does nothing else. */
export function runSandbox(build: StartedPython, buffer: SharedArrayBuffer, port: MessagePort, seconds: number): void {
  new Machine(build, new Mailbox(buffer), (message) => port.postMessage(message), seconds).serve();
  port.close();
}
