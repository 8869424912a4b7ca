// `npx tsx training/score.ts ARGUMENTS PICTURE...`: drops each picture's odd rows, has the real filter rebuild them,
// and prints the PSNR. ARGUMENTS is a JSON list with the arguments of nnedi3.nnedi3 for each line of the table.
import { Engine } from '../../src/engine/engine.ts';
import { nnedi3 } from '../../src/filters/fields/nnedi3/nnedi3.ts';
import { compareClips, greyPicture } from '../../tests/support/lines.ts';

const [settings, ...paths] = process.argv.slice(2);
const pictures = paths.map(greyPicture);
using engine = new Engine({ threads: 1 });
for (const args of JSON.parse(settings)) {
  const scores = [];
  for (const clip of pictures)
    scores.push((await compareClips(engine, nnedi3({ clip, field: 1, pscrn: 0, ...args }), clip)).psnr);
  const mean = scores.reduce((sum, score) => sum + score) / scores.length;
  console.log(JSON.stringify(args), ...scores.map((score) => score.toFixed(2)), `mean ${mean.toFixed(2)}`);
}
