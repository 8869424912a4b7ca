import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The full path of the first of `names` that is on PATH. */
export function findProgram(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const suffix = process.platform === 'win32' ? '.exe' : '';
  return names.flatMap((name) => folders.map((folder) => join(folder, name + suffix))).find(existsSync);
}

/** The browser for tests and benchmarks: the CHROMIUM variable, or else the one on PATH. */
export function findChromium(): string | undefined {
  return process.env.CHROMIUM ?? findProgram('chromium', 'chromium-browser', 'google-chrome');
}

/** The FIREFOX variable, or else the one on PATH. */
export const findFirefox = (): string | undefined => process.env.FIREFOX ?? findProgram('firefox-esr', 'firefox');

/** The file that describes Mesa's lavapipe to the Vulkan loader. */
export function findSoftwareVulkan(): string | undefined {
  const folder = '/usr/share/vulkan/icd.d';
  const name = existsSync(folder) ? readdirSync(folder).find((each) => each.startsWith('lvp_icd')) : undefined;
  return name && join(folder, name);
}

/** Chromium heeds only the last such list, so this repeats what matters of Playwright's own. */
const DISABLED_FEATURES = [
  ...['AvoidUnnecessaryBeforeUnloadCheckSync', 'DestroyProfileOnBrowserClose', 'PaintHolding', 'MediaRouter'],
  ...['OptimizationHints', 'NetworkTimeServiceQuerying', 'PreconnectToSearch', 'AimEnabled', 'LensOverlay'],
  // The address bar's pop-ups are pages of their own, which cost each new window over a second.
  ...['WebUIOmniboxPopup', 'WebUIOmniboxAimPopup', 'WebUIOmniboxFullPopup', 'PreloadTopChromeWebUI'],
];

/** Keeps the browser from calling home, so that nothing but the page uses the network or the processor. */
export const CHROMIUM_FLAGS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
  `--disable-features=${DISABLED_FEATURES.join()}`,
];

/** Gives a headless browser WebGPU on SwiftShader, which runs on the processor. It cannot present to a canvas. */
export const SWIFTSHADER_FLAGS = ['--enable-unsafe-webgpu', '--use-webgpu-adapter=swiftshader'];
