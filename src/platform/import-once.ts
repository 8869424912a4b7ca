let last: Promise<unknown> = Promise.resolve();

const nextTask = () => new Promise((resolve) => setTimeout(resolve));

/**
 * Gives a function that loads a module on first use, after any that are loading. A failure is not remembered.
 * Whatever the engine's worker loads on demand goes through here: in Firefox, a worker can hang for good on an
 * `import()` that overlaps another or is repeated.
 */
export function importOnce<Module>(load: () => Promise<Module>): () => Promise<Module> {
  let module: Promise<Module> | undefined;
  return () => {
    if (module) return module;
    module = last.then(load).finally(nextTask);
    last = module.catch(() => (module = undefined));
    return module;
  };
}
