import type { AnalysisContext } from '../engine/measurement.ts';
import { diagnose, type Diagnosis } from '../filters/fields/diagnosis/diagnose.ts';
import type { DiagnosisOptions } from '../filters/fields/diagnosis/options.ts';
import type { Source } from '../media/source.ts';
import type { Step } from './schema.ts';

export function diagnoseSource(
  source: Source,
  context: AnalysisContext,
  options?: DiagnosisOptions,
): Promise<Diagnosis> {
  const keyframes = source.keyframes.map(({ frame }) => frame);
  return diagnose(source.clip, context, options, keyframes);
}

/** The steps that make a source progressive. They name the field order, since the file's flag may be wrong. */
export function stepsToFix({ verdict, fieldOrder }: Diagnosis): Step[] {
  const order = fieldOrder === 'bff' ? 0 : 1;
  const match = { filter: 'tivtc.TFM', args: { order, cadence: true, compensate: true } };
  switch (verdict) {
    case 'progressive':
    case 'soft':
      return [];
    case 'interlaced':
      return [{ filter: 'reweave.Deinterlace', args: { field: 2 + order } }];
    case 'shifted':
      return [{ filter: 'tivtc.TFM', args: { order, compensate: true } }];
    case 'telecined':
      return [match, { filter: 'tivtc.TDecimate', args: { cuts: true } }];
    case 'mixed':
      return [
        { ...match, as: 'film' },
        { filter: 'fields.FilmAndVideo', args: { clip: 'source', film: 'film', order } },
      ];
  }
}
