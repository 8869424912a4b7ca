// What every filter must do. A new filter is picked up from the registry; at most it needs required arguments.
import { afterAll, describe, expect, test } from 'vitest';
import { type Clip, createClip } from '../../src/engine/clip.ts';
import type { AnyFilter, FilterDescription } from '../../src/engine/define-filter.ts';
import { Engine } from '../../src/engine/engine.ts';
import { formatNamed, FORMATS, peakOf, type Shape } from '../../src/engine/format.ts';
import { type Frame, packPlanes, windowOf } from '../../src/engine/frame.ts';
import { shownPart, WHOLE } from '../../src/engine/framing.ts';
import { type GraphNode, upstreamOf } from '../../src/engine/node.ts';
import type { FieldOrder } from '../../src/engine/props.ts';
import { copyPlane } from '../../src/filters/copy-plane.ts';
import { FILTERS } from '../../src/filters/registry.ts';
import { isUserError } from '../../src/platform/errors.ts';
import { frameBytes, noiseClip, rawClip, samplesOf } from '../support/clips.ts';
import { type Args, PREPARED, requiredArguments } from '../support/required-arguments.ts';

type ParamDescription = FilterDescription['params'][number];

/** Choices to try in place of all. The factors in between would make many megapixels by the same steps. */
const FEWER_CHOICES: Record<string, unknown[]> = {
  'nnedi3.rpow2 rfactor': [2, 8, 1024],
  'reweave.ToHD lines': [48, 120],
  'reweave.Upscale width': [1, 130],
  'reweave.Upscale height': [1, 50],
};

/** With their required arguments alone. Without cshift, rpow2 leaves its picture half a pixel up and left. */
const MOVE_EDGES = ['std.Crop', 'std.CropAbs', 'std.AddBorders', 'nnedi3.rpow2'];

const FRAMES = 6;
const AT_ONCE = 12;
/** Odd, tiny, and on either side of a vector's width. */
const AWKWARD_SIZES = [
  [1, 1],
  [2, 2],
  [3, 5],
  [33, 1],
  [1, 18],
  [17, 11],
  [64, 4],
  [65, 23],
  [18, 34],
] as const;
const PLAIN_SIZE = { width: 40, height: 32 };
const COMMON_FORMATS = ['YUV420P8', 'GRAY16', 'YUV444PS', 'YUV422P10', 'RGB24'];

/** Holds in every trial below, for the clips and measurements inside a filter too. */
function onRead(reader: GraphNode, input: GraphNode): void {
  if (input !== reader && !reader.inputs.includes(input))
    throw new Error('It reads a node that is not among its inputs.');
}

const serial = new Engine({ threads: 1, checked: true, onRead });
const parallel = new Engine({ threads: 3, checked: true, onRead });
afterAll(() => [serial, parallel].forEach((engine) => engine[Symbol.dispose]()));

/** Makes only the frames that are asked for. */
function lazyNoise(shape: Shape, seed: number, fieldOrder: FieldOrder): Clip {
  const info = rawClip(shape, new Uint8Array(FRAMES * frameBytes(shape)), { fieldOrder });
  return createClip(info, (n, job) => noiseClip(shape, 1, seed * FRAMES + n).render(0, job));
}

/** The same frames as windows on larger planes, so that strides, alignment and the junk around them all differ. */
function windowed(clip: Clip, margin: number): Clip {
  return {
    ...clip,
    inputs: [clip],
    async render(n, job) {
      const frame = await job.frame(clip, n);
      const planes = frame.planes.map((plane) => {
        const larger = job.plane({ width: plane.width + 70 * margin, height: plane.height }, plane.bytesPerSample);
        return windowOf(larger, margin, 0, plane);
      });
      await job.run(planes.map((plane, index) => copyPlane(plane, frame.planes[index])));
      return { planes };
    },
  };
}

interface Trial {
  readonly shape: Shape;
  readonly fieldOrder?: FieldOrder;
  /** `true` for an optional clip supplies it. */
  readonly args?: Args;
  /** Saves time where the order of frames is not what is on trial. */
  readonly oneFrame?: boolean;
}

function argumentsFor(
  { id, params }: FilterDescription,
  { shape, fieldOrder = 'tff', args }: Trial,
  asWindows = false,
) {
  const sources: Clip[] = [];
  const source = (name: string) => {
    const clip = lazyNoise(shape, sources.length, fieldOrder);
    sources.push(asWindows ? windowed(clip, sources.length + 1) : clip);
    const given = sources[sources.length - 1];
    return PREPARED[`${id} ${name}`]?.(given) ?? given;
  };
  const clips = params
    .filter(({ name, kind, required }) => kind === 'clip' && (required || args?.[name] === true))
    .map(({ name, list }) => [name, list ? [name, name, name].map(source) : source(name)]);
  return { args: { ...requiredArguments(id, shape), ...args, ...Object.fromEntries(clips) }, sources };
}

const snapshot = ({ planes, props }: Frame) => ({ bytes: Buffer.from(packPlanes(planes)), props });

async function take(engine: Engine, clip: Clip, n: number, interactive = false) {
  using frame = await engine.frame(clip, n, { interactive });
  return snapshot(frame);
}

/** Renders in order on one thread, then backwards and at once on three, in bands. Gives the refusal, if there is one. */
async function attempt(filter: AnyFilter, trial: Trial): Promise<string | undefined> {
  const plain = argumentsFor(filter.description, trial);
  const built = await filter.build(plain.args, { engine: serial }).catch((error: unknown) => {
    if (isUserError(error)) return error.message;
    throw error;
  });
  if (typeof built === 'string') return built;

  const { clip } = built;
  const numbers = trial.oneFrame ? [0] : [...new Set([0, clip.numFrames >> 1, clip.numFrames - 1])];
  const expected = [];
  {
    using input = plain.sources[0] && (await serial.frame(plain.sources[0], 0));
    const before = input && snapshot(input);
    for (const n of numbers) expected.push(await take(serial, clip, n));
    if (input && !before.bytes.equals(snapshot(input).bytes)) throw new Error('It wrote to its input.');
  }

  const again = (await filter.build(argumentsFor(filter.description, trial, true).args, { engine: parallel })).clip;
  const actual = (await Promise.all(numbers.toReversed().map((n) => take(parallel, again, n, true)))).reverse();
  expected.forEach(({ bytes, props }, index) => {
    if (!bytes.equals(actual[index].bytes))
      throw new Error(`Frame ${numbers[index]} depends on threads, order or strides.`);
    expect(actual[index].props).toEqual(props);
    const peak = peakOf(clip.format);
    if (clip.format.bits > 8 && clip.format.bits < 16 && samplesOf(clip, bytes).some((sample) => sample > peak)) {
      throw new Error(`Frame ${numbers[index]} has samples beyond its depth.`);
    }
  });
  return undefined;
}

/** `attempt`, with errors that say which trial it was. */
const run = (filter: AnyFilter, trial: Trial): Promise<string | undefined> =>
  attempt(filter, trial).catch((error: Error) => {
    const { shape, fieldOrder = 'tff', args = {} } = trial;
    const where = `${shape.width}x${shape.height} ${shape.format.name} ${fieldOrder} ${JSON.stringify(args)}`;
    throw new Error(`${where}: ${error.message}`, { cause: error });
  });

/**
 * Runs the trials several at a time, so that their tiny kernels share messages, and gives their refusals.
 * Then come the checks on memory: a checked heap throws when it frees a block that was overrun.
 */
async function runAll(filter: AnyFilter, trials: readonly Trial[]): Promise<(string | undefined)[]> {
  const held = () => [serial, parallel].map((engine) => (engine.clearCache(), engine.heap.used));
  const before = held();
  const refusals = [];
  for (let first = 0; first < trials.length; first += AT_ONCE) {
    const runs = trials.slice(first, first + AT_ONCE).map((trial) => run(filter, trial));
    await Promise.allSettled(runs);
    refusals.push(...(await Promise.all(runs)));
    expect(held(), 'bytes still in use').toEqual(before);
  }
  return refusals;
}

/** A trial that is refused is made again at an ordinary size, and with fields. */
async function runOrPlain(filter: AnyFilter, trials: readonly Trial[]): Promise<void> {
  const refusals = await runAll(filter, trials);
  const plain = ({ shape, args, oneFrame }: Trial) => ({ shape: { ...shape, ...PLAIN_SIZE }, args, oneFrame });
  await runAll(filter, trials.filter((_, index) => refusals[index]).map(plain));
}

/** The eight resizers share hundreds of choices. The first filter to have a list tries all of it, the others its ends. */
function choicesToTry(filter: AnyFilter, choices: readonly unknown[]): unknown[] {
  const hasList = ({ description }: AnyFilter) => description.params.some((param) => param.choices === choices);
  return FILTERS.find(hasList) === filter ? [...choices] : [choices[0], choices.at(-1)];
}

function limitsOf(filter: AnyFilter, param: ParamDescription): unknown[] {
  const { name, kind, min, max, choices, required, noEffect } = param;
  const fewer = FEWER_CHOICES[`${filter.description.id} ${name}`];
  if (noEffect || fewer) return fewer ?? [];
  if (kind === 'clip') return required ? [] : [true];
  if (kind === 'bool') return [false, true];
  if (kind === 'planes') return [[0], [1, 2]];
  return choices ? choicesToTry(filter, choices) : [min, max].filter((limit) => limit !== undefined);
}

/** Values that must be refused, each with what the refusal has to mention. */
function mistakesFor({ kind, min, max, choices }: ParamDescription): [value: unknown, mention: unknown][] {
  const mistakes: [unknown, unknown][] = [[{ wrong: 'type' }, '']];
  if (kind === 'int' || kind === 'float') mistakes.push([NaN, 'number'], [Infinity, 'number']);
  if (kind === 'int') mistakes.push([(min ?? 0) + 0.5, 'whole']);
  if (min !== undefined) mistakes.push([min - 1, min]);
  if (max !== undefined) mistakes.push([max + 1, max]);
  if (choices) mistakes.push([12345, choices[0]]);
  return mistakes;
}

test('ids are unique', () => {
  const ids = FILTERS.flatMap(({ description }) => [description.id, ...(description.aliases ?? [])]);
  expect(ids.filter((id, index) => ids.indexOf(id) !== index)).toEqual([]);
});

test('a clip that reads what it has not declared fails these tests', async () => {
  const [declared, other] = [0, 1].map((seed) =>
    lazyNoise({ format: formatNamed('GRAY8'), ...PLAIN_SIZE }, seed, 'tff'),
  );
  const clip = createClip({ ...declared, reads: [declared] }, (n, job) => job.frame(other, n));
  await expect(serial.frame(clip, 0)).rejects.toThrow('not among its inputs');
});

describe.each(FILTERS.map((filter, index) => [filter.description.id, filter, index] as const))(
  '%s',
  (_, filter, turn) => {
    const { description } = filter;
    const plainShapes = COMMON_FORMATS.map((format) => ({ format: formatNamed(format), ...PLAIN_SIZE }));

    async function findShapes() {
      const refusals = await runAll(
        filter,
        plainShapes.map((shape) => ({ shape })),
      );
      const accepted = plainShapes.filter((_, index) => !refusals[index]);
      expect(accepted.length, `It needs a line in required-arguments.ts: ${refusals[0]}`).toBeGreaterThan(0);
      return accepted;
    }
    let found: Promise<Shape[]> | undefined;
    const acceptedShapes = () => (found ??= findShapes());

    // Node has no WebGPU, so tests/e2e/shader.spec.ts runs this filter.
    const needsGpu = description.id === 'placebo.Shader';

    test.skipIf(needsGpu)('is sound at every format, and at odd and tiny sizes', async () => {
      const sizes = (await acceptedShapes())
        .slice(0, 3)
        .flatMap(({ format }) =>
          AWKWARD_SIZES.map(([width, height]) => ({ shape: { format, width, height }, oneFrame: true })),
        );
      await runAll(filter, sizes);
      const formats = FORMATS.map((format, index): Trial => {
        const [width, height] = AWKWARD_SIZES[(index + turn) % AWKWARD_SIZES.length];
        return { shape: { format, width, height }, fieldOrder: 'progressive', oneFrame: true };
      });
      await runOrPlain(filter, formats);
    });

    test.skipIf(needsGpu)("is sound at its parameters' limits", async () => {
      const shapes = await acceptedShapes();
      const settings = description.params.flatMap((param) =>
        limitsOf(filter, param).map((value) => ({ [param.name]: value })),
      );
      const oneFrame = description.group !== 'Interlacing' && description.group !== 'Time';
      const trials = settings.map((args, index): Trial => {
        const shape = { ...shapes[index % shapes.length], width: 37, height: 19 };
        return { shape, fieldOrder: index % 2 ? 'bff' : 'progressive', args, oneFrame };
      });
      await runOrPlain(filter, trials);
    });

    test.skipIf(needsGpu)('leads back to its clip, and by default leaves its edges in place', async () => {
      const { args, sources } = argumentsFor(description, { shape: (await acceptedShapes())[0] });
      const { clip } = await filter.build(args, { engine: serial });
      if (sources.length === 0 || MOVE_EDGES.includes(description.id)) return;
      expect(upstreamOf(clip)).toContain(sources[0]);
      const part = shownPart(clip, sources[0]);
      for (const key of ['left', 'top', 'width', 'height'] as const) expect(part[key], key).toBeCloseTo(WHOLE[key], 9);
    });

    test('refuses bad arguments at creation, naming the parameter and its range', async () => {
      const { args } = argumentsFor(description, { shape: (needsGpu ? plainShapes : await acceptedShapes())[0] });
      const refusalOf = (changes: Args) =>
        filter.build({ ...args, ...changes }, { engine: serial }).then(
          () => 'accepted',
          (error: unknown) => (isUserError(error) ? error.message : `crashed: ${error}`),
        );
      const opening = `${description.id.split('.')[1]}: `;
      expect(await refusalOf({ nonsense: 1 })).toContain(`${opening}there is no argument "nonsense"`);
      for (const param of description.params) {
        if (param.required)
          expect(await refusalOf({ [param.name]: undefined })).toBe(`${opening}${param.name} is required.`);
        for (const [value, mention] of mistakesFor(param)) {
          const refusal = await refusalOf({ [param.name]: value });
          expect(refusal, `${param.name} = ${value}`).toContain(opening + param.name);
          expect(refusal).toContain(String(mention));
        }
      }
    });

    test('is described in full', () => {
      for (const sentence of [description.summary, ...description.params.map(({ doc }) => doc)])
        expect(sentence).toMatch(/\S.*[.!?]["”)]?$/);
      for (const { name, choices, labels } of description.params)
        if (labels) expect(labels.length, name).toBe(choices?.length);
    });
  },
);
