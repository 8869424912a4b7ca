import type { FilterDescription } from '../../engine/define-filter.ts';
import { UserError } from '../../platform/errors.ts';
import { withChained } from '../chained.ts';
import { MOST_CACHE_MEGABYTES } from '../limits.ts';
import { type Described, PER_FRAME_FILTERS, signatureOf } from '../reference.ts';
import { ask, world } from './bridge.ts';
import { type Arguments, callEngine, Clip, shortName } from './clip.ts';
import { logMessage } from './log.ts';
import { loadPlugin } from './modules.ts';
import { callPerFrame } from './per-frame.ts';
import { callSoundFilter, Sound } from './sound.ts';
import { strict } from './strict.ts';

/** What the script has asked of the engine. */
export const wishes: { threads?: number; cacheMegabytes?: number } = {};

const namespaceOf = (id: string): string => id.slice(0, id.indexOf('.'));

let descriptions: readonly Described[] | undefined;
const describeAll = () => (descriptions ??= [...ask<FilterDescription[]>({ op: 'describe' }), ...PER_FRAME_FILTERS]);

export interface PluginListing {
  readonly namespace: string;
  /** The npm package, or `reweave`. */
  readonly package: string;
  readonly functions: readonly (Described & { readonly name: string; readonly signature: string })[];
}

const members = {
  /** Each namespace with its filters. */
  plugins(): PluginListing[] {
    const all = describeAll();
    return [...new Set(all.map(({ id }) => namespaceOf(id)))].sort().map((namespace) => {
      const own = all.filter(({ id }) => namespaceOf(id) === namespace);
      const functions = own.map((each) => ({ ...each, name: shortName(each.id), signature: signatureOf(each) }));
      return { namespace, package: world.plugins[own[0].id] ?? 'reweave', functions };
    });
  },
  /** Every signature, a line each. */
  listFunctions: (): string => describeAll().map(signatureOf).sort().join('\n'),
  version: (): string => world.version,
  logMessage,
  /** How many threads make frames. It can be lowered; less than 1 means all of them. */
  get numThreads(): number {
    return wishes.threads ?? world.threads;
  },
  set numThreads(count: number) {
    if (!Number.isInteger(count)) throw new UserError(`numThreads must be a whole number, got ${count}.`);
    wishes.threads = count < 1 ? undefined : Math.min(count, world.threads);
  },
  /** The frame cache's budget in megabytes. */
  get maxCacheSize(): number {
    return wishes.cacheMegabytes ?? world.cacheMegabytes;
  },
  set maxCacheSize(megabytes: number) {
    if (!(typeof megabytes === 'number' && megabytes >= 1 && megabytes <= MOST_CACHE_MEGABYTES)) {
      throw new UserError(`maxCacheSize must be from 1 to ${MOST_CACHE_MEGABYTES} megabytes, got ${megabytes}.`);
    }
    wishes.cacheMegabytes = megabytes;
  },
};

type Members = typeof members;

/** Every filter is here too: `core.std.Splice({ clips })`. */
export interface Core extends Members {
  numThreads: number;
}

const afterwards = () => world.missing;

export const core: Core = strict(members, (name) => `There is no core.${name}`, { afterwards });

export function callFilter(id: string, given: readonly unknown[], chained?: Clip | Sound): Clip | Sound {
  const [args = {}] = given as Arguments[];
  if (given.length > 1 || args === null || Object.getPrototypeOf(args) !== Object.prototype) {
    throw new UserError(`${shortName(id)}: name the arguments, as in ${signatureOf(describe(id))}.`);
  }
  const perFrame = PER_FRAME_FILTERS.find((each) => each.id === id);
  if (perFrame) return callPerFrame(id, chained ? withChained(perFrame, args, chained) : args);
  if (!Object.hasOwn(world.plugins, id)) {
    if (!world.soundFilters.includes(id)) return callEngine(id, args, chained as Clip | undefined);
    return callSoundFilter(id, chained ? withChained(describe(id), args, chained) : args);
  }
  const filter = loadPlugin(world.plugins[id]).find(({ description }) => description.id === id);
  if (!filter) throw new UserError(`${world.plugins[id]} no longer has ${id}.`);
  return filter(chained ? withChained(filter.description, args, chained) : args);
}

const describe = (id: string) =>
  describeAll().find((each) => each.id === id || each.aliases?.includes(id)) as Described;

const SOUND = 'sound';
const CHAINED = Symbol('chained');

/** The filters of `core.name`. Those of `clip.name` are an object that inherits them, and has the clip. */
function namespace(name: string, ids: readonly string[]): object {
  const filters = ids.map((id) => {
    function get(this: { [CHAINED]?: Clip | Sound }) {
      const call = (...given: unknown[]) => callFilter(id, given, this[CHAINED]);
      return Object.defineProperty(call, 'signature', { get: () => signatureOf(describe(id)) });
    }
    return [shortName(id), { get, enumerable: true }];
  });
  const lacks = (missing: string) => `There is no filter ${name}.${missing}`;
  return strict(Object.defineProperties({}, Object.fromEntries(filters)), lacks, { afterwards });
}

/** Puts the filters of the world on `core`, and on every clip or sound. */
export function installFilters(): void {
  const perFrame = PER_FRAME_FILTERS.map(({ id }) => id);
  const ids = new Set([...world.filters, ...perFrame, ...world.soundFilters, ...Object.keys(world.plugins)]);
  for (const [name, own] of Map.groupBy(ids, namespaceOf)) {
    const filters = namespace(name, own);
    Object.defineProperty(members, name, { enumerable: true, value: filters });
    function get(this: Clip | Sound) {
      return Object.create(filters, { [CHAINED]: { value: this } });
    }
    if (name !== SOUND) Object.defineProperty(Clip.prototype, name, { get });
    if (name !== SOUND && own.some((id) => world.soundFilters.includes(id)))
      Object.defineProperty(Sound.prototype, name, { get });
  }
  // So `sound.Downmix()` reads as the filter's id does.
  for (const id of world.soundFilters.filter((each) => namespaceOf(each) === SOUND)) {
    function value(this: Sound, ...given: unknown[]) {
      return callFilter(id, given, this);
    }
    Object.defineProperty(Sound.prototype, shortName(id), { value });
  }
  const ofSounds = () => Object.getOwnPropertyNames(Sound.prototype);
  Object.setPrototypeOf(
    Sound.prototype,
    strict({}, (name) => `There is no filter sound.${name}`, { known: ofSounds, afterwards }),
  );
  // Reached only by names that a clip lacks, such as those of VapourSynth's spelling.
  const known = () => ['width', 'height', 'numFrames', 'format', 'fps', ...Object.getOwnPropertyNames(Clip.prototype)];
  Object.setPrototypeOf(
    Clip.prototype,
    strict({}, (name) => `A clip has no "${name}"`, { known, afterwards }),
  );
}
