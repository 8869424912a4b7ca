let last: Promise<unknown> = Promise.resolve();

const nextTask = () => new Promise((resolve) => setTimeout(resolve));

/**
 * Runs an `import()` after those before it, and in a task of its own, since a worker in Firefox can hang for good on
 * imports that overlap. Whatever the engine's worker loads on demand goes through here.
 */
export function importInTurn<Module>(load: () => Promise<Module>): Promise<Module> {
  const module = last.then(load).finally(nextTask);
  last = module.catch(() => undefined);
  return module;
}
