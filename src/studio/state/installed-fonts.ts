// This computer's fonts, which a browser shows only with the user's permission.
import { UserError } from '../../platform/errors.ts';
import { fontMimeType } from '../../sidecars/fonts/mime-type.ts';
import type { InstalledFonts } from '../services/fonts.ts';

interface LocalFont {
  readonly family: string;
  readonly fullName: string;
  readonly postscriptName: string;
  blob(): Promise<Blob>;
}

const browser = globalThis as { queryLocalFonts?(): Promise<LocalFont[]> };

export const hasInstalledFonts = (): boolean => browser.queryLocalFonts !== undefined;

const lettersOf = (name: string) => name.toLowerCase().replace(/[\s_-]/g, '');

async function fileOf(font: LocalFont): Promise<File> {
  const blob = await font.blob();
  const type = fontMimeType(new Uint8Array(await blob.slice(0, 16).arrayBuffer())) ?? 'font/ttf';
  return new File([blob], `${font.postscriptName}.${type.slice('font/'.length).replace('collection', 'ttc')}`);
}

/** Call it straight from a click: the browser asks only then. */
export async function askForInstalledFonts(): Promise<InstalledFonts> {
  const fonts = (await browser.queryLocalFonts?.().catch(() => undefined)) ?? [];
  if (fonts.length === 0) {
    throw new UserError(
      "The browser did not share this computer's fonts. Allow that in the site's settings, or add a font folder.",
    );
  }
  // A script may call "Sans Light" a family, where the system lists a light face of "Sans".
  const mayBe = (font: LocalFont, wanted: string) =>
    wanted.startsWith(lettersOf(font.family)) || [font.fullName, font.postscriptName].map(lettersOf).includes(wanted);
  return (families) =>
    Promise.all(fonts.filter((font) => families.some((family) => mayBe(font, lettersOf(family)))).map(fileOf));
}
