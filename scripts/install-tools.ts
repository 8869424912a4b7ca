// Installs the programs that tests and benchmarks judge Reweave with, or says what to install.
import { spawnSync } from 'node:child_process';
import { findChromium, findFirefox, findProgram, findSoftwareVulkan } from './programs.ts';

function missingPackages(): string[] {
  const found = {
    chromium: findChromium(),
    dvdauthor: findProgram('dvdauthor'),
    ffmpeg: findProgram('ffmpeg'),
    genisoimage: findProgram('genisoimage'),
    'firefox-esr': findFirefox(),
    mkvtoolnix: findProgram('mkvmerge'),
    mpv: findProgram('mpv'),
    // FFmpeg's libplacebo filter runs on Mesa's software Vulkan. Elsewhere, the tests that need it are skipped.
    ...(findProgram('apt-get') && { 'mesa-vulkan-drivers': findSoftwareVulkan() }),
  };
  return Object.entries(found).flatMap(([name, path]) => (path ? [] : [name]));
}

function apt(...args: string[]): void {
  const command = ['env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq', ...args];
  const [program, ...rest] = process.getuid?.() === 0 ? command : ['sudo', '--non-interactive', ...command];
  spawnSync(program, rest, { stdio: ['ignore', 'ignore', 'inherit'] });
}

if (missingPackages().length > 0 && findProgram('apt-get')) {
  console.error(`Installing ${missingPackages().join(', ')}`);
  apt('update');
  apt('install', '--yes', '--no-install-recommends', ...missingPackages());
}

const missing = missingPackages().join(' ');
if (missing) {
  console.error(`These programs are needed and could not be installed: ${missing}`);
  console.error(`  Debian or Ubuntu:  sudo apt-get install ${missing}\n  macOS:             brew install ${missing}`);
  if (!findChromium()) console.error('If Chromium or Chrome is installed off PATH, set CHROMIUM to its full path.');
  process.exit(1);
}
