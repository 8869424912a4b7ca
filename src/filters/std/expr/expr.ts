import type { Clip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { replaceFormat } from '../../../engine/format.ts';
import { clip, format, list, selectPlanes, text } from '../../../engine/params.ts';
import { UserError } from '../../../platform/errors.ts';
import { describeShape, perPlane } from '../../checks.ts';
import { mapPlanes } from '../../map-planes.ts';
import { compileExpression } from './compile.ts';
import type { GpuFormula } from './expr.wgsl.ts';
import { EXPR_VARS } from './parse.ts';

const sameLayout = ({ format: a }: Pick<Clip, 'format'>, { format: b }: Pick<Clip, 'format'>): boolean =>
  a.numPlanes === b.numPlanes && a.subW === b.subW && a.subH === b.subH;

export const expr = defineFilter({
  id: 'std.Expr',
  title: 'Apply a formula',
  summary: 'Computes every pixel from the same pixel of one or more clips.',
  group: 'Building blocks',
  credit: 'Fredrik Mellbin and the VapourSynth authors',
  params: {
    clips: list(clip({ doc: 'The inputs, which the formula calls x, y, z, and then a to w.' }), {
      maxLength: EXPR_VARS.length,
    }),
    expr: list(
      text({
        label: 'Formula',
        doc: 'A formula for each plane in reverse Polish notation, such as "x y + 2 /". The last one stands for the remaining planes, and an empty one copies the plane of the first clip.',
      }),
      { maxLength: 3 },
    ),
    format: format({
      optional: true,
      advanced: true,
      doc: "Sets the depth of the result, which is the first clip's by default. Values are not rescaled.",
    }),
  },
  create({ clips, expr, format = clips[0].format }) {
    const [first] = clips;
    const odd = clips.find(
      (each) => each.width !== first.width || each.height !== first.height || !sameLayout(each, first),
    );
    if (odd) {
      throw new UserError(
        `clips must agree in size and planes, got ${describeShape(first)} and ${describeShape(odd)}.`,
      );
    }
    if (!sameLayout({ format }, first)) {
      throw new UserError(`format must have the planes of ${first.format.name}, got ${format.name}.`);
    }
    const output = replaceFormat(first.format, { sampleType: format.sampleType, bits: format.bits });
    const inputs = clips.map((each) => each.format);
    const kernels = perPlane('expr', expr, output).map((formula) => {
      const isCopy = formula.trim() === '';
      return isCopy && output === first.format ? undefined : compileExpression(isCopy ? 'x' : formula, inputs, output);
    });
    const formulas = kernels.map((kernel) => kernel?.onGpu);
    return mapPlanes(clips, kernels.map(Boolean), (band) => kernels[band.index]?.onCpu(band) ?? [], {
      format: output,
      onGpu:
        formulas.find((formula) => typeof formula === 'string') ??
        ((index, ...planes) => (formulas[index] as GpuFormula)(...planes)),
    });
  },
});

/** For filters that are one formula: applies it to the planes that a `planes` argument chose. */
export function exprOnPlanes(
  clips: readonly Clip[],
  planes: readonly number[] | undefined,
  formula: (plane: number) => string,
): Clip {
  const chosen = selectPlanes(clips[0].format, planes);
  return expr({ clips, expr: chosen.map((isChosen, plane) => (isChosen ? formula(plane) : '')) });
}
