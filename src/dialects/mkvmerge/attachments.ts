import type { Attachment } from '../../matroska/model.ts';
import { UserError } from '../../platform/errors.ts';
import type { InputFile } from '../../platform/files.ts';
import { fontMimeType } from '../../sidecars/fonts.ts';
import type { MuxEnvironment } from './environment.ts';
import { type OpenInput, selects } from './inputs.ts';
import type { MuxPlan, NewAttachment } from './plan.ts';

export interface PlannedAttachment extends Attachment {
  /** When splitting, only the first file gets it. */
  readonly once?: boolean;
}

const SNIFFED_BYTES = 512;

const SIGNATURES: [RegExp, string][] = [
  [/^\xff\xd8\xff/, 'image/jpeg'],
  [/^\x89PNG/, 'image/png'],
  [/^GIF8/, 'image/gif'],
  [/^RIFF[^]{4}WEBP/, 'image/webp'],
  [/^%PDF/, 'application/pdf'],
  [/^PK[^]{2}[^]\0/, 'application/zip'],
  [/^(\xef\xbb\xbf)?<\?xml/, 'application/xml'],
  [/^[\t\n\r -\xff]+$/, 'text/plain'],
];

async function mimeTypeOf(file: InputFile): Promise<string> {
  const head = await file.read(0, SNIFFED_BYTES);
  const letters = String.fromCharCode(...head);
  return fontMimeType(head) ?? SIGNATURES.find(([pattern]) => pattern.test(letters))?.[1] ?? 'application/octet-stream';
}

/** A file as an attachment. Unless it is given, the MIME type comes from the content. */
export async function attachmentFrom(
  file: InputFile,
  { name, mimeType, description }: Partial<NewAttachment> = {},
): Promise<Attachment> {
  if (file.size === 0) throw new UserError(`${file.name} is empty, so it cannot be attached.`);
  return {
    name: name || file.name,
    mimeType: mimeType || (await mimeTypeOf(file)),
    description,
    size: file.size,
    read: (offset, length) => file.read(offset, length),
  };
}

function keptFrom({ plan, source }: OpenInput): PlannedAttachment[] {
  if (plan.noAttachments) return [];
  // Attachments are numbered from 1.
  return source.attachments.flatMap((attachment, i) => {
    const once = plan.attachments?.items.includes(`${i + 1}:first`);
    return (once ? !plan.attachments?.except : selects(plan.attachments, i + 1)) ? [{ ...attachment, once }] : [];
  });
}

/** The plan's own attachments, then those of its inputs. Episodes that are joined share their fonts, so twins are left out. */
export async function gatherAttachments(
  plan: MuxPlan,
  inputs: readonly OpenInput[],
  environment: MuxEnvironment,
): Promise<PlannedAttachment[]> {
  const added: PlannedAttachment[] = [];
  for (const entry of plan.attachments)
    added.push({ ...(await attachmentFrom(await environment.open(entry.file), entry)), once: entry.once });
  const gathered: PlannedAttachment[] = [];
  for (const next of [...added, ...inputs.flatMap(keptFrom)]) {
    const isTwin = ({ name, size, description = '' }: Attachment) =>
      name === next.name && size === next.size && description === (next.description ?? '');
    if (!gathered.some(isTwin))
      gathered.push(gathered.some(({ uid }) => uid === next.uid) ? { ...next, uid: undefined } : next);
  }
  return gathered;
}
