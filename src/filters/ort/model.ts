import { type Clip, MAX_SIDE } from '../../engine/clip.ts';
import { type Advice, type Arguments, defineFilter } from '../../engine/define-filter.ts';
import { type WholeMeasurement, wholeMeasurement } from '../../engine/measurement.ts';
import { bool, clip, file, type FileArgument, int, list, noEffect, text } from '../../engine/params.ts';
import { UserError } from '../../platform/errors.ts';
import { adviseProgressive } from '../advise-deinterlace.ts';
import { Network } from './network.ts';
import { channelsOf, restoreFormat } from './pictures.ts';
import { type Behaviour, findBehaviour, findReach, type Reach, type RunTile } from './probe.ts';
import { tiledClip } from './tiled-clip.ts';
import { cutIntoTiles, needsTiles } from './tiles.ts';

const twoSides = { optional: true, maxLength: 2 } as const;
const ignored = { optional: true, advanced: true, noEffect: true, doc: noEffect().spec.doc } as const;

const PARAMS = {
  clips: list(
    clip({
      advanced: true,
      doc: 'The video to work on. Further clips give further planes, for a model that takes them.',
    }),
  ),
  network_path: file({ label: 'Model', doc: 'An .onnx file that takes and gives luma or RGB, from 0 to 1.' }),
  overlap: list(
    int({
      min: 0,
      max: MAX_SIDE,
      unit: 'px',
      advanced: true,
      doc: 'How much of each edge of a tile is thrown away, or how much across and down. By default, as far as the model is measured to look.',
    }),
    twoSides,
  ),
  tilesize: list(
    int({
      min: 8,
      max: MAX_SIDE,
      unit: 'px',
      advanced: true,
      label: 'Tile size',
      doc: 'The largest side of a tile, or its largest width and height. Smaller tiles need less memory and more time. By default, about 256.',
    }),
    twoSides,
  ),
  provider: text(ignored),
  device_id: noEffect(),
  num_streams: noEffect(),
  verbosity: noEffect(),
  fp16: bool(ignored),
};

type ModelArguments = Arguments<typeof PARAMS>;

interface Study {
  readonly network: Network;
  readonly behaviour: WholeMeasurement<Behaviour>;
  readonly reach: WholeMeasurement<Reach>;
}

/** For a picture that fits in one tile. */
const NO_REACH: Reach = { pixels: 0, period: 1 };

/** How many runs a model needs is not known beforehand. Most need five. */
const LEFT_AFTER_A_RUN = 0.7;

const studies = new WeakMap<FileArgument, Study>();

function studyOf(model: FileArgument): Study {
  const known = studies.get(model);
  if (known) return known;
  const network = new Network(model);
  let runs = 0;
  const experiment = <T>(find: (run: RunTile) => Promise<T>) =>
    wholeMeasurement([], ({ engine, signal, onProgress }) =>
      network.somewhere({ devices: engine, isWanted: () => !signal?.aborted }, 0, (place) =>
        find(async (layout, tile) => {
          onProgress?.(1 - LEFT_AFTER_A_RUN ** runs++);
          const task = { layout, tile: () => tile, rank: () => 0, isWanted: () => !signal?.aborted };
          return (await network.run(place, task)).tile;
        }),
      ),
    );
  const behaviour = experiment(async (run) => (network.sample = await findBehaviour(model.name, network.layouts, run)));
  const study = { network, behaviour, reach: experiment((run) => findReach(behaviour.known as Behaviour, run)) };
  studies.set(model, study);
  return study;
}

function plan(args: ModelArguments) {
  const { network, ...study } = studyOf(args.network_path);
  const [source] = args.clips;
  const behaviour = study.behaviour.known;
  const reach = behaviour && needsTiles(source, behaviour, args) ? study.reach.known : NO_REACH;
  if (!behaviour || !reach) {
    throw new UserError(`${network.name} must be tried out first. Use it once outside the per-frame function.`);
  }
  return { network, behaviour, source, reach, grid: cutIntoTiles(source, behaviour, reach, args) };
}

function create(args: ModelArguments): Clip {
  const planned = plan(args);
  const channels = channelsOf(planned.network.name, args.clips, planned.behaviour);
  return restoreFormat(tiledClip({ ...planned, channels }), planned.source);
}

function adviseSeams(args: ModelArguments): Advice | undefined {
  const { grid, reach, behaviour } = plan(args);
  if (!grid.hasSeams) return undefined;
  const cause = reach.pixels === undefined ? 'at more than a tile holds' : `${reach.pixels} pixels around it`;
  const cure = args.overlap ? ' Leave overlap out.' : behaviour.layout.fixed.width ? '' : ' Raise tilesize if they do.';
  return { message: `For each pixel this model looks ${cause}, so the edges of its tiles may show.${cure}` };
}

export const model = defineFilter({
  id: 'ort.Model',
  title: 'Run an AI model',
  summary:
    'Runs a neural network from an .onnx file, such as an upscaler or a denoiser that the community has trained.',
  group: 'Borders and size',
  keywords: ['onnx', 'upscale', 'esrgan', 'animejanai', 'mlrt', 'neural'],
  credit: 'the authors of vs-mlrt, whose arguments it takes',
  params: PARAMS,
  create,
  async analyse(args, context) {
    const { network, behaviour, reach } = studyOf(args.network_path);
    const found = await behaviour.read(context);
    // A model that does not fit the clips is refused before the longer experiment.
    channelsOf(network.name, args.clips, found);
    if (needsTiles(args.clips[0], found, args)) await reach.read(context);
    return create(args);
  },
  advise: (args) => adviseProgressive({ clip: args.clips[0] }) ?? adviseSeams(args),
});
