// Installs the npm packages unless those of this lock file are already there.
// Plain JavaScript, because it runs before any compiler is installed.
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

const STAMP = 'node_modules/.installed-lock';
const wanted = createHash('sha256').update(readFileSync('package-lock.json')).digest('hex');

if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== wanted) {
  execSync('npm ci --ignore-scripts --include=dev', { stdio: 'inherit' });
  writeFileSync(STAMP, wanted);
}
