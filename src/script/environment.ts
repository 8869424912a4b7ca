// All that one script or plugin can do, from the engine's side. Nothing else crosses into the sandbox.
import { version } from '../../package.json';
import type { Clip } from '../engine/clip.ts';
import { type BuildContext, SOUND_GROUP, type StepFile } from '../engine/define-filter.ts';
import type { Frame } from '../engine/frame.ts';
import type { FileArgument } from '../engine/params.ts';
import {
  FILTER_IDS,
  FILTERS,
  findFilter,
  findSoundFilter,
  SOUND_FILTER_IDS,
  SOUND_FILTERS,
} from '../filters/registry.ts';
import { sceneChangesOf } from '../filters/scene-changes.ts';
import { silence } from '../filters/sound/splice.ts';
import { nearestStepHint, STAND_IN_NAMES, standInFor } from '../filters/stand-ins/stand-ins.ts';
import { isUserError, UserError } from '../platform/errors.ts';
import { PART_BYTES, toBase64 } from './base64.ts';
import { callOf, Calls, type FilterCall } from './calls.ts';
import { withChained } from './chained.ts';
import { ClipTable, type Entry } from './clip-table.ts';
import { parseMessage, printable } from './errors.ts';
import { editedProps, timeProps } from '../filters/std/tags/named-props.ts';
import { checkFrameNumber, frameFacts, readRow, readRows, stillClip, writePixels } from './frames.ts';
import { MOST_CACHE_MEGABYTES, PYTHON_LIMITS } from './limits.ts';
import { checkFileName, type Finders, Lookups } from './lookups.ts';
import { type Choose, perFrameClip, type Pixels, type Shown } from './per-frame.ts';
import { kernelClip } from './plugins/kernel-clip.ts';
import { type Plugin, readModule } from './plugins/plugin.ts';
import type { Answer, LogEntry, MainTask, Note, World } from './protocol.ts';
import { checked, frameResult, request, type Request, type RequestFor } from './requests.ts';
import { Sandbox } from './sandbox/sandbox.ts';

export interface Surroundings extends BuildContext, Finders {
  readonly plugins: readonly Plugin[];
  /** A sentence about the plugins that should be there and are not. */
  readonly missing?: string;
  /** In place of the usual time limit. */
  readonly seconds?: number;
  onLog?(entry: LogEntry): void;
  /** Hears of each call of a source filter, before its file is opened. */
  onSource?(source: RequestFor<'source'>): void;
}

/** The call of a per-frame function that is under way. */
interface FrameCall {
  readonly model: Clip;
  readonly shown: readonly Shown[];
  readonly pixels: Pixels;
}

const MOST_NOTES = 200;
const ANY_SOUND = silence({ sampleRate: 48_000, channels: 2 });
const WOULD_WAIT = 'a per-frame function cannot read a clip that another one makes. Pass that clip as prop_src.';

export class Environment {
  readonly clips = new ClipTable();
  readonly lookups: Lookups;
  /** The latest messages. */
  readonly log: LogEntry[] = [];
  /** What filters have said about being wrong for their input. */
  readonly advice: Note[] = [];
  readonly written = new Set<StepFile>();
  readonly used = new Set<Plugin>();
  /** The call that made each clip. */
  readonly called = new WeakMap<Clip, FilterCall>();
  private readonly sizesRead = new Map<string, number>();
  private sandbox?: Sandbox;
  private hasCallbacks = false;

  /** `subject` starts the messages of errors that come when a frame is made. */
  constructor(
    private readonly surroundings: Surroundings,
    private readonly subject: string,
    readonly calls = new Calls(),
  ) {
    this.lookups = new Lookups(surroundings);
  }

  run(task: MainTask): Promise<unknown> {
    const { engine, plugins, missing = '', seconds, signal } = this.surroundings;
    const world: World = {
      filters: FILTER_IDS,
      soundFilters: [
        ...SOUND_FILTER_IDS,
        ...plugins.flatMap(({ filters }) => filters.filter(({ group }) => group === SOUND_GROUP).map(({ id }) => id)),
      ],
      plugins: Object.fromEntries(plugins.flatMap(({ name, filters }) => filters.map(({ id }) => [id, name]))),
      missing,
      threads: engine.threads,
      cacheMegabytes: engine.cacheBytes / 2 ** 20,
      mostCacheMegabytes: MOST_CACHE_MEGABYTES,
      version,
      standIns: STAND_IN_NAMES,
    };
    this.sandbox = new Sandbox({ ...task, world }, seconds);
    const serve = (text: string) => this.serve(text);
    return this.sandbox.run(serve, () => this.hasCallbacks, signal);
  }

  private async serve(text: string, call?: FrameCall): Promise<Answer> {
    try {
      return { value: await this.answer(checked(request, parseMessage(text)), call) };
    } catch (error) {
      if (!isUserError(error)) throw error;
      return { refusal: error.message };
    }
  }

  private async answer(asked: Request, call?: FrameCall): Promise<unknown> {
    const [shown, passing] = [call?.shown, call !== undefined];
    switch (asked.op) {
      case 'filter':
        return this.callFilter(asked, passing);
      case 'kernel':
        return this.callKernel(asked, passing);
      case 'perFrame':
        return this.addPerFrame(asked, passing);
      case 'frame':
        return this.withFrame(asked, shown, (frame, entry) => frameFacts({ entry, n: asked.n, frame }));
      case 'row':
        return this.withFrame(asked, shown, (frame) => readRow(frame, asked.plane, asked.y));
      case 'rows':
        return this.withFrame(asked, shown, (frame) => readRows(frame, asked.plane, asked.top));
      case 'pixels':
        if (!call) throw new UserError('Only a per-frame function can write pixels.');
        return writePixels(call.pixels, call.model, asked);
      case 'list':
        return this.lookups.find('listFolder', asked.path);
      case 'read':
        return this.readPart(asked);
      case 'source': {
        this.surroundings.onSource?.(asked);
        const clip = await this.lookups.find('findSource', asked.path);
        if (!clip) throw new UserError('Only a VapourSynth script can open a video.');
        return this.clips.add(clip, { passing }).facts;
      }
      case 'standIn':
        return standInFor({ ...asked, language: 'vapoursynth', size: this.clips.get(asked.of).clip });
      case 'nearest':
        return nearestStepHint(asked.name);
      case 'still':
        return this.withFrame(asked, shown, (frame, entry) => {
          const props = editedProps(frame.props, timeProps(entry.clip, asked.n), asked.props);
          return this.clips.add(stillClip(entry.clip, asked.n, props), { parents: [entry], passing }).facts;
        });
      case 'scenes': {
        const entry = this.clips.get(asked.of);
        return sceneChangesOf(entry.clip).read(this.contextFor([entry], passing));
      }
      case 'clip': {
        const clip = await this.lookups.find('findClip', asked.name);
        if (!clip) throw new UserError('Only a script can ask for a clip by its name.');
        return this.clips.add(clip, { passing }).facts;
      }
      case 'sound':
        // The tracks are not known yet, but a wrong argument can be told at its line.
        return void (await findSoundFilter(asked.call.filter).build(
          { ...asked.call.args, sound: ANY_SOUND },
          undefined,
        ));
      case 'describe':
        return [
          ...[...FILTERS, ...SOUND_FILTERS].map(({ description }) => description),
          ...this.surroundings.plugins.flatMap((each) => each.filters),
        ];
      case 'module':
        return readModule(this.use(asked.plugin), asked.file);
      case 'log':
        return this.note(asked);
    }
  }

  /** A file is kept from its first reading on, so what Python reads counts against a limit of its own. */
  private async readPart({ path, offset }: RequestFor<'read'>): Promise<unknown> {
    const { megabytes } = PYTHON_LIMITS;
    const total = [...this.sizesRead.values()].reduce((sum, size) => sum + size, 0);
    if (total > megabytes * 2 ** 20) throw new UserError(`A script can read ${megabytes} MB of files at most.`);
    const { bytes } = (await this.lookups.find('readFile', path)) as FileArgument;
    this.sizesRead.set(path, bytes.length);
    return { size: bytes.length, data: toBase64(bytes.subarray(offset, offset + PART_BYTES)) };
  }

  private use(name: string): Plugin {
    const plugin = this.surroundings.plugins.find((each) => each.name === name);
    if (!plugin) throw new UserError(`There is no plugin ${name}.`);
    this.used.add(plugin);
    return plugin;
  }

  /** A function's calls come long after the signal of the main task, and hold the sandbox while they wait. */
  private contextFor(parents: readonly Entry[], passing: boolean): BuildContext {
    const { engine, signal, onProgress, footage } = this.surroundings;
    if (!passing) return { engine, signal, onProgress, footage };
    return {
      engine,
      footage,
      signal: parents.some((each) => each.newestCallback >= 0)
        ? AbortSignal.abort(new UserError(WOULD_WAIT))
        : undefined,
    };
  }

  private async callFilter({ id, args: given, chained }: RequestFor<'filter'>, passing: boolean): Promise<unknown> {
    const filter = findFilter(id);
    const { params } = filter.description;
    const parents: Entry[] = [];
    const resolve = (value: unknown): unknown => {
      if (Array.isArray(value)) return value.map(resolve);
      if (typeof value !== 'object') return value;
      parents.push(this.clips.get(value as { clip: number }));
      return parents[parents.length - 1].clip;
    };
    const named = Object.entries(chained ? withChained(filter.description, given, chained) : given);
    const args = Object.fromEntries(named.map(([name, value]) => [name, resolve(value)]));
    for (const { name, kind, standby } of params) {
      const value = args[name];
      if (kind === 'file' && typeof value === 'string') args[name] = await this.lookups.find('readFile', value);
      else if (standby && value === undefined) args[name] = await this.lookups.find('readStandby', standby);
    }
    const build = () => filter.build(args, this.contextFor(parents, passing));
    const { clip, advice, files = [] } = await this.calls.once([filter, Object.entries(args)], passing, build);
    for (const file of files) {
      if (passing) throw new UserError(`a per-frame function cannot write ${file.name}.`);
      checkFileName(file.name);
      this.written.add(file);
    }
    const call = callOf(filter.description, args);
    if (call && parents.every((parent) => parent.clip !== clip)) this.called.set(clip, call);
    return {
      ...this.clips.add(clip, { parents, passing }).facts,
      advice: passing ? undefined : advice?.message,
    };
  }

  private async callKernel({ clips, ...call }: RequestFor<'kernel'>, passing: boolean): Promise<unknown> {
    const plugin = this.use(call.plugin);
    const parents = clips.map((clip) => this.clips.get(clip));
    const inputs = parents.map(({ clip }) => clip);
    const build = async () => ({ clip: await kernelClip(plugin, call, inputs, this.surroundings) });
    const { clip } = await this.calls.once([plugin, Object.entries(call), inputs], passing, build);
    return this.clips.add(clip, { parents, passing }).facts;
  }

  private addPerFrame({ clip, clips, callback }: RequestFor<'perFrame'>, passing: boolean): unknown {
    if (passing) throw new UserError('it cannot be used inside a per-frame function. Make its clip outside.');
    this.hasCallbacks = true;
    const [model, ...inputs] = [clip, ...clips].map((each) => this.clips.get(each));
    const choose: Choose = async (n, shown, job) => {
      const task = { kind: 'frame', callback, n, frames: shown.map(frameFacts) } as const;
      const pixels: Pixels = [];
      const serve = (text: string) => this.serve(text, { model: model.clip, shown, pixels });
      const result = await (this.sandbox as Sandbox).call(task, serve, () => job.isWanted());
      const { of, forgotten, ...edit } = checked(frameResult, result);
      const chosen = this.clips.get(of);
      this.clips.forget(forgotten);
      // A frame that waited for itself would never come.
      if (chosen.newestCallback >= made.facts.clip)
        throw new UserError('the function can only give clips that do not depend on its own result.');
      if (edit.n !== undefined) checkFrameNumber(chosen.clip, edit.n);
      return { clip: chosen.clip, ...edit, pixels };
    };
    const origin = { parents: [model, ...inputs], callsBack: true };
    const made = this.clips.add(perFrameClip(model.clip, inputs, choose, this.subject), origin);
    return made.facts;
  }

  private async withFrame<Result>(
    { of, n }: { of: { clip: number }; n: number },
    shown: readonly Shown[] | undefined,
    read: (frame: Frame, entry: Entry) => Result,
  ): Promise<Result> {
    const entry = this.clips.get(of);
    checkFrameNumber(entry.clip, n);
    const atHand = shown?.find((each) => each.entry === entry && each.n === n);
    if (atHand) return read(atHand.frame, entry);
    const { engine, signal } = this.contextFor([entry], shown !== undefined);
    using frame = await engine.frame(entry.clip, n, { signal });
    return read(frame, entry);
  }

  private note({ level, line, ...rest }: RequestFor<'log'>): void {
    const text = printable(rest.text);
    if (level === 'advice') {
      const known = this.advice.some((each) => each.text === text && each.line === line);
      if (!known && this.advice.length < MOST_NOTES) this.advice.push({ text, line });
      return;
    }
    if (this.log.push({ level, text, line }) > MOST_NOTES) this.log.shift();
    this.surroundings.onLog?.({ level, text, line });
  }
}
