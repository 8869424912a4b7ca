// Runs the suites in bench/suites, or those named on the command line, and prints a table for each.
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { startBench, type Suite } from './harness/bench.ts';
import { formatResults } from './harness/results.ts';

const known = readdirSync('bench/suites').map((file) => basename(file, '.ts'));
const { positionals } = parseArgs({ allowPositionals: true });
const unknown = positionals.find((name) => !known.includes(name));
if (unknown) {
  console.error(`There is no suite called ${unknown}. The suites are ${known.join(', ')}.`);
  process.exit(1);
}

await using bench = await startBench();
console.log(
  `${cpus()[0].model}, ${cpus().length} cores; Chromium ${await bench.browser.version()}; Node ${process.versions.node}`,
);
for (const name of positionals.length > 0 ? positionals : known) {
  const { default: suite, onlyByName } = (await import(`./suites/${name}.ts`)) as { default: Suite; onlyByName?: true };
  if (onlyByName && positionals.length === 0) continue;
  console.log(`\n### ${name}\n\n${formatResults(await suite(bench))}`);
  await bench.browser.close();
}
