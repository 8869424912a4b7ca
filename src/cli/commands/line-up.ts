import { Command, InvalidArgumentError } from 'commander';

function trackNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It must be a whole number, from 0.');
  return Number(text);
}

export const lineUp = new Command('line-up')
  .description("find the delay and the stretch that fit a dub to a video's own sound")
  .argument('<video>')
  .argument('<dub>')
  .option('--track <n>', "which of the video's sound tracks, from 0", trackNumber, 0)
  .option('--dub-track <n>', "which of the dub's sound tracks, from 0", trackNumber, 0)
  .option('--json', 'print JSON')
  .action(async (video: string, dub: string, options: { track: number; dubTrack: number; json?: boolean }) => {
    const { describeAlignment, lineUpFiles } = await import('../line-up-files.ts');
    const found = await lineUpFiles(video, dub, options);
    console.log(options.json ? JSON.stringify(found, null, 2) : describeAlignment(found));
  });
