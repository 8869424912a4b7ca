import { expose } from 'comlink';

const modules = import.meta.glob<Record<string, (...args: unknown[]) => unknown>>('../browser/*.ts');

export async function runTask(module: string, name: string, args: unknown[]): Promise<unknown> {
  return (await modules[`../browser/${module}.ts`]())[name](...args);
}

expose(runTask);
