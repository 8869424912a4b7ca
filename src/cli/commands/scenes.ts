import { Command } from 'commander';

export const scenes = new Command('scenes')
  .description("list a video's scenes, with the frames and the time of each")
  .argument('<file>')
  .option('--json', 'print JSON')
  .action(async (path: string, { json }: { json?: boolean }) => {
    const { describeScenes, listScenes } = await import('../describe-scenes.ts');
    const description = await describeScenes(path);
    console.log(json ? JSON.stringify(description, null, 2) : listScenes(description.scenes));
  });
