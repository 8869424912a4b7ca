// The worker's end: one instance of QuickJS for each sandbox, in a memory of its own that is thrown away afterwards.
import variant from '@jitl/quickjs-wasmfile-release-sync';
import {
  newQuickJSWASMModuleFromVariant,
  newVariant,
  type QuickJSContext,
  type QuickJSHandle,
} from 'quickjs-emscripten-core';
import guest from '#guest';
import { messageOf } from '../../platform/errors.ts';
import type { Fault } from '../errors.ts';
import { JAVASCRIPT_LIMITS } from '../limits.ts';
import { Mailbox } from './mailbox.ts';
import { type FromWorker, outOfMemory, outOfTime, type ToWorker } from './messages.ts';

const PAGES_PER_MEGABYTE = 16;
const FIRST_MEGABYTES = 16;
const { megabytes } = JAVASCRIPT_LIMITS;
/** Small enough that QuickJS meets it before the thread's own stack runs out. */
const STACK_BYTES = 2 ** 17;

/** QuickJS cannot count its allocations in this build, so the memory's own maximum is the limit. */
class LimitedMemory extends WebAssembly.Memory {
  exhausted = false;

  constructor() {
    super({ initial: FIRST_MEGABYTES * PAGES_PER_MEGABYTE, maximum: megabytes * PAGES_PER_MEGABYTE });
  }

  override grow(pages: number): number {
    this.exhausted = true;
    const before = super.grow(pages);
    this.exhausted = false;
    return before;
  }
}

class Machine {
  private readonly entries: QuickJSHandle;
  private deadline = Infinity;

  constructor(
    private readonly vm: QuickJSContext,
    private readonly memory: LimitedMemory,
    private readonly mailbox: Mailbox<ToWorker>,
    private readonly post: (message: FromWorker) => void,
    private readonly seconds: number,
  ) {
    vm.runtime.setMaxStackSize(STACK_BYTES);
    vm.runtime.setInterruptHandler(() => this.isLate() || memory.exhausted);
    vm.runtime.setModuleLoader(
      (name) => this.call('moduleSource', name),
      (importer, name) => this.call('moduleName', importer, name),
    );
    const ask = vm.newFunction('ask', (request) => vm.newString(this.ask(vm.getString(request))));
    const evaluate = vm.newFunction('evaluate', (code, file, type) => {
      const options = { strict: true, type: vm.getString(type) as 'global' | 'module' };
      return vm.evalCode(vm.getString(code), vm.getString(file), options);
    });
    const start = vm.unwrapResult(vm.evalCode(guest, 'reweave', { strict: true, type: 'global' }));
    this.entries = vm.unwrapResult(vm.callFunction(start, vm.undefined, ask, evaluate));
  }

  /** Performs tasks until another kind of message comes. */
  serve(): ToWorker {
    for (;;) {
      const message = this.mailbox.take();
      if (!('task' in message)) return message;
      this.post(this.perform(message.task));
    }
  }

  private isLate(): boolean {
    return performance.now() > this.deadline;
  }

  private ask(request: string): string {
    const left = this.deadline - performance.now();
    this.post({ request });
    const { answer } = this.serve() as { answer: string };
    this.deadline = performance.now() + left;
    return answer;
  }

  private enter(entry: string, texts: readonly string[]) {
    const args = texts.map((text) => this.vm.newString(text));
    const result = this.vm.callMethod(this.entries, entry, args);
    for (const arg of args) arg.dispose();
    return result;
  }

  private call(entry: string, ...texts: string[]): string {
    return this.vm.unwrapResult(this.enter(entry, texts)).consume((text) => this.vm.getString(text));
  }

  private perform(task: string): FromWorker {
    const { vm } = this;
    this.deadline = performance.now() + 1000 * this.seconds;
    try {
      const outcome = this.enter('perform', [task]);
      if (outcome.error) return { fault: this.explain(outcome.error.consume((error) => this.read(error))) };
      const result = outcome.value.consume((text) => vm.getString(text));
      vm.runtime.executePendingJobs().dispose();
      // A script can catch the error of a failed allocation, and an async function swallows any error.
      if (this.memory.exhausted || this.isLate()) return { fault: this.explain({ name: '', message: '', stack: '' }) };
      return { result };
    } catch (error) {
      const message = error instanceof RangeError ? 'stack overflow' : messageOf(error);
      return { fault: this.explain({ name: 'Error', message, stack: '', fatal: true }) };
    }
  }

  private read(error: QuickJSHandle): Fault {
    const { vm } = this;
    const text = (key: string) => vm.getProp(error, key).consume((value) => vm.getString(value));
    return { name: text('name'), message: text('message'), stack: text('stack') };
  }

  private explain(fault: Fault): Fault {
    if (this.memory.exhausted || fault.message === 'out of memory') return outOfMemory(megabytes, fault.stack);
    return this.isLate() ? outOfTime(this.seconds, fault.stack) : fault;
  }
}

/** Runs one sandbox until it is closed. Meanwhile the thread does nothing else. */
export async function runSandbox(
  wasmModule: WebAssembly.Module,
  buffer: SharedArrayBuffer,
  port: MessagePort,
  seconds: number,
): Promise<void> {
  const memory = new LimitedMemory();
  const quickJs = await newQuickJSWASMModuleFromVariant(newVariant(variant, { wasmModule, wasmMemory: memory }));
  const post = (message: FromWorker) => port.postMessage(message);
  const machine = new Machine(quickJs.newContext(), memory, new Mailbox(buffer), post, seconds);
  post({ ready: true });
  machine.serve();
  port.close();
}
