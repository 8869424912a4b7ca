import { host } from '#host';
import { cancelled } from '../../engine/pool.ts';
import type { WorkerHandle } from '../../platform/host.ts';
import { noteOf, ScriptError } from '../errors.ts';
import type { Language } from './languages.ts';
import { Mailbox } from './mailbox.ts';
import { type FromWorker, outOfTime, type ToWorker } from './messages.ts';

/** A sandbox checks the time only now and then. A worker that stays silent this much longer is ended from outside. */
const GRACE_SECONDS = 2;

/** The engine's end of one running sandbox. */
export class Line {
  /** Why it has ended, if it has. */
  ended?: { readonly reason: unknown };
  private readonly worker: WorkerHandle<unknown>;
  private readonly mailbox = new Mailbox<ToWorker>();
  private readonly port: MessagePort;
  private readonly ready: Promise<unknown>;
  private listener?: { resolve(message: FromWorker): void; reject(reason: unknown): void };

  constructor(
    private readonly language: Language,
    private readonly seconds: number,
  ) {
    this.worker = language.spare ?? host.spawn(language.worker);
    language.spare = undefined;
    const { port1, port2 } = new MessageChannel();
    this.port = port1;
    port1.onmessage = ({ data }) => this.listener?.resolve(data);
    // In Node, a port that is listened to would keep the process alive.
    (port1 as { unref?(): void }).unref?.();
    this.ready = this.listen();
    this.ready.catch(() => undefined);
    const running = language.run(this.worker, this.mailbox.buffer, port2, seconds);
    Promise.race([running, this.worker.crashed]).catch((error: unknown) => this.end(error));
  }

  async exchange(message: ToWorker): Promise<FromWorker> {
    await this.ready;
    if (this.ended) throw this.ended.reason;
    this.mailbox.put(message);
    const late = () => this.end(new ScriptError(noteOf(outOfTime(this.seconds))));
    const timer = setTimeout(late, 1000 * (this.seconds + GRACE_SECONDS));
    return this.listen().finally(() => clearTimeout(timer));
  }

  /** For a sandbox that has finished its tasks. Its thread may serve another. */
  close(): void {
    if (this.ended || this.language.spare) return this.end(cancelled());
    this.ended = { reason: cancelled() };
    this.mailbox.put({ close: true });
    this.port.close();
    this.language.spare = this.worker;
  }

  /** Stops the thread, whatever it is doing. */
  end(reason: unknown): void {
    if (this.ended) return;
    this.ended = { reason };
    this.worker.terminate();
    this.port.close();
    this.listener?.reject(reason);
  }

  private listen(): Promise<FromWorker> {
    this.worker.setIdle(false);
    const message = new Promise<FromWorker>((resolve, reject) => (this.listener = { resolve, reject }));
    return message.finally(() => this.worker.setIdle(true));
  }
}
