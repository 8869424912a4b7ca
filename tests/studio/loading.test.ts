import { expect, it } from 'vitest';
import { importInTurn } from '../../src/platform/import-in-turn.ts';

it('starts an import only once the one before it has ended, even in failure', async () => {
  const events: string[] = [];
  const load = (name: string) => async () => {
    events.push(`start ${name}`);
    await new Promise((resolve) => setImmediate(resolve));
    events.push(`end ${name}`);
    if (name === 'a') throw new Error('Offline');
    return name;
  };
  const results = await Promise.allSettled([importInTurn(load('a')), importInTurn(load('b'))]);
  expect(results).toMatchObject([{ status: 'rejected' }, { value: 'b' }]);
  expect(events).toEqual(['start a', 'end a', 'start b', 'end b']);
});
