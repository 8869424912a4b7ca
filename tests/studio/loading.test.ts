import { expect, it } from 'vitest';
import { importOnce } from '../../src/platform/import-once.ts';

it('loads modules one at a time and once each, and tries a failed one again', async () => {
  const events: string[] = [];
  const [flaky, sound] = ['flaky', 'sound'].map((name) =>
    importOnce(async () => {
      const isFirst = events.push(`start ${name}`) === 1;
      await new Promise((resolve) => setImmediate(resolve));
      events.push(`end ${name}`);
      if (isFirst) throw new Error('Offline');
      return name;
    }),
  );
  const results = await Promise.allSettled([flaky(), sound(), sound()]);
  expect(results).toMatchObject([{ status: 'rejected' }, { value: 'sound' }, { value: 'sound' }]);
  expect([await flaky(), await sound()]).toEqual(['flaky', 'sound']);
  expect(events).toEqual(['flaky', 'sound', 'flaky'].flatMap((name) => [`start ${name}`, `end ${name}`]));
});
