import type { FileArgument } from '../../../engine/params.ts';
import { parseTfmLog } from '../../../sidecars/ivtc/tfm-log.ts';
import {
  type Match,
  noOverrides,
  parseTfmOverrides,
  renameMatch,
  type Settings,
  type TfmOverrides,
} from '../../../sidecars/ivtc/tfm-overrides.ts';
import { decodeText } from '../../../sidecars/text.ts';
import { isTopFirst } from '../field-param.ts';
import type { TfmArguments } from './params.ts';

/** What the arguments and files say about one frame. `order` and `field` are 0 or 1. */
export interface FrameOrders extends Settings {
  readonly match?: Match;
  readonly combed?: boolean;
}

export interface Orders {
  /** The field that the filter matches from, where no override changes it. */
  readonly field: number;
  readonly inputChecksum?: number;
  readonly warning?: string;
  at(n: number): FrameOrders;
}

function describeUnknown(name: string, { unknown }: TfmOverrides): string | undefined {
  if (unknown.length === 0) return undefined;
  const codes = [...new Set(unknown.map(({ words }) => words[0]))].join(' and ');
  const lines = unknown.length === 1 ? 'Line' : `${unknown.length} lines are skipped, from line`;
  const end = unknown.length === 1 ? ' is skipped' : '';
  return `${name} uses the code ${codes}, which TFM does not define. ${lines} ${unknown[0].number}${end}.`;
}

export function readOrders(args: TfmArguments): Orders {
  const { clip, mode, PP, MI, mthresh } = args;
  const read = ({ name, bytes }: FileArgument) =>
    [decodeText(name, bytes).text, { name, numFrames: clip.numFrames }] as const;
  const ovr = args.ovr ? parseTfmOverrides(...read(args.ovr)) : noOverrides();
  const input = args.input && parseTfmLog(...read(args.input));
  const unlisted = args.ovr && args.ovrDefault !== 0 ? args.ovrDefault === 2 : undefined;

  function settle(changes: Partial<Settings> = {}): Settings {
    const given = { order: args.order, field: args.field, mode, PP, MI, mthresh, ...changes };
    const order = Number(isTopFirst(given.order, clip));
    return { ...given, order, field: given.field === -1 ? order : given.field };
  }
  const base = settle().field;

  function at(n: number): FrameOrders {
    const settings = settle(ovr.settings[n]);
    const file = ovr.letters[n] || !input ? ovr : input;
    const letter = file.letters[n];
    const combed = ovr.combed[n] ?? unlisted ?? input?.combed[n];
    if (letter === 'l' || letter === 'h') return { ...settings, field: Number(letter === 'h'), match: 'c', combed };
    return { ...settings, match: letter && renameMatch(letter, file.field ?? base, settings.field), combed };
  }
  return { field: base, inputChecksum: input?.checksum, warning: args.ovr && describeUnknown(args.ovr.name, ovr), at };
}
