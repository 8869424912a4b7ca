// Filters that set, copy and remove frame properties by their VapourSynth names.
import { type Clip, createClip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { upstreamOf } from '../../../engine/node.ts';
import { bool, clip, float, int, list, text } from '../../../engine/params.ts';
import { type FrameProps, type PropValue, withProps } from '../../../engine/props.ts';
import { UserError } from '../../../platform/errors.ts';
import { describeShape } from '../../checks.ts';
import { passing } from '../../passing.ts';
import { editedProps, namedProps, timeProps } from './named-props.ts';
import { asFamily, retag } from './retag.ts';

function checkName(prop: string): void {
  if (!/^[a-z_]\w*$/i.test(prop)) {
    throw new UserError(`prop must be letters, digits and underscores, and start with no digit, got "${prop}".`);
  }
}

type Picks = (name: string) => boolean;

/** `*` stands for any letters and `?` for one. With no names, all are picked. */
function picking(names: readonly string[] = ['*']): Picks {
  const patterns = names
    .filter((name) => /^[\w*?]+$/.test(name))
    .map((name) => name.replace(/\*+/g, '.*').replaceAll('?', '.'));
  const pattern = new RegExp(`^(${patterns.join('|')})$`);
  return (name) => pattern.test(name);
}

const namedAmong = (props: FrameProps, picks: Picks) =>
  Object.fromEntries(Object.entries(namedProps(props)).filter(([name]) => picks(name)));

const without = (props: FrameProps, picks: Picks) => namedAmong(props, (name) => !picks(name));

const removing = (clip: Clip, picks: Picks): Clip =>
  retag(clip, (props) => asFamily(editedProps(props, {}, without(props, picks)), clip.format.family));

const names = (doc: string) => list(text({ label: 'Names', doc }), { optional: true });

export const setFrameProp = defineFilter({
  id: 'std.SetFrameProp',
  title: 'Set a frame property',
  summary: 'Gives every frame a named value, for a script or a later step to read.',
  group: 'Building blocks',
  params: {
    clip: clip(),
    prop: text({ label: 'Name', doc: "The property's name: one of your own, or a tag such as _Matrix." }),
    intval: list(int({ label: 'Whole numbers', doc: 'The value, if it is whole numbers.' }), { optional: true }),
    floatval: list(float({ label: 'Numbers', doc: 'The value, if it has fractions.' }), { optional: true }),
    data: text({ optional: true, label: 'Text', doc: 'The value, if it is text.' }),
    delete: bool({ default: false, advanced: true, doc: 'Removes the property, as older scripts do.' }),
  },
  create({ clip, prop, intval, floatval, data, delete: removes }) {
    checkName(prop);
    const values = [intval, floatval, data].filter((each) => each !== undefined);
    if (values.length + Number(removes) !== 1) throw new UserError('give one of intval, floatval, data and delete.');
    if (removes) return removing(clip, picking([prop]));
    const [given] = values;
    const value = typeof given !== 'string' && given.length === 1 ? given[0] : given;
    return retag(clip, (props) => editedProps(props, timeProps(clip, 0), { ...namedProps(props), [prop]: value }));
  },
});

export const removeFrameProps = defineFilter({
  id: 'std.RemoveFrameProps',
  title: 'Remove frame properties',
  summary: 'Takes named values off every frame. A tag that is removed goes back to its default.',
  group: 'Building blocks',
  params: { clip: clip(), props: names('The properties to remove, all by default. * and ? are wildcards.') },
  create: ({ clip, props }) => removing(clip, picking(props)),
});

export const copyFrameProps = defineFilter({
  id: 'std.CopyFrameProps',
  title: 'Copy frame properties',
  summary: "Gives each frame the properties of another clip's frame, in place of its own.",
  group: 'Building blocks',
  params: {
    clip: clip(),
    prop_src: clip({ label: 'Copy from', doc: 'The clip whose properties to take.' }),
    props: names('The properties to copy, all by default. One that the other frame lacks is removed.'),
  },
  create({ clip, prop_src, props: chosen }) {
    const picks = picking(chosen);
    const copied = (own: FrameProps, other: FrameProps) =>
      asFamily(
        chosen ? editedProps(own, {}, { ...without(own, picks), ...namedAmong(other, picks) }) : other,
        clip.format.family,
      );
    return createClip(
      { ...clip, props: copied(clip.props, prop_src.props) },
      ...passing([clip, prop_src], async (n, job) => {
        const [own, other] = await Promise.all([job.frame(clip, n), job.frame(prop_src, n)]);
        return { planes: own.planes, props: copied(own.props, other.props) };
      }),
    );
  },
});

/** Properties are plain data, so an attached frame is only its number. These say which clip it is of. */
const attachments = new WeakMap<object, { readonly prop: string; readonly clip: Clip }>();
const owners = new WeakMap<readonly number[], Clip>();

const attachmentName = text({ default: '_Alpha', label: 'Name', doc: 'The property that holds the frames.' });

export const clipToProp = defineFilter({
  id: 'std.ClipToProp',
  title: 'Attach a clip',
  summary: 'Lets each frame carry a frame of another clip, such as its alpha, through cuts and other steps.',
  group: 'Building blocks',
  params: { clip: clip(), mclip: clip({ label: 'Attach', doc: 'The clip to attach.' }), prop: attachmentName },
  create({ clip, mclip, prop }) {
    checkName(prop);
    const result = createClip(
      { ...clip, reads: [clip, mclip] },
      ...passing([clip], async (n, job) => {
        const { planes, props } = await job.frame(clip, n);
        const number = [n];
        owners.set(number, mclip);
        return { planes, props: withProps(props, { extra: { [prop]: number } }) };
      }),
    );
    attachments.set(result, { prop, clip: mclip });
    return result;
  },
});

export const propToClip = defineFilter({
  id: 'std.PropToClip',
  title: 'Take out an attached clip',
  summary: 'Gives the frames that "Attach a clip" put on these frames.',
  group: 'Building blocks',
  params: { clip: clip(), prop: attachmentName },
  create({ clip, prop }) {
    const attached = upstreamOf(clip).flatMap((node) => {
      const attachment = attachments.get(node);
      return attachment?.prop === prop ? [attachment.clip] : [];
    });
    if (attached.length === 0) throw new UserError(`no earlier ClipToProp has attached a clip as ${prop}.`);
    const [nearest] = attached;

    function ownerOf(value: PropValue | undefined, n: number): [Clip, number] {
      // A script's function hands back a copy of the number, which is enough where only one clip was attached.
      const owner = typeof value === 'object' && (owners.get(value) ?? (new Set(attached).size === 1 && nearest));
      if (!owner || !attached.includes(owner)) throw new UserError(`PropToClip: frame ${n} has no frame in ${prop}.`);
      if (describeShape(owner) === describeShape(nearest)) return [owner, value[0]];
      throw new UserError(`PropToClip: frame ${n} holds ${describeShape(owner)}, not ${describeShape(nearest)}.`);
    }
    return createClip({ ...nearest, timeline: clip.timeline, reads: [clip, ...attached] }, async (n, job) =>
      job.frame(...ownerOf((await job.frame(clip, n)).props.extra?.[prop], n)),
    );
  },
});
