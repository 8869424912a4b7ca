import { InvalidArgumentError, Option } from 'commander';

const MAX_THREADS = 256;

/** Reads an option's value as a whole number in a range. */
export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    const value = /^\d+$/.test(text) ? Number(text) : NaN;
    if (value >= min && value <= max) return value;
    throw new InvalidArgumentError(`It must be a whole number from ${min} to ${max}.`);
  };
}

export const threadsOption = (): Option =>
  new Option('--threads <number>', 'how many threads to use (default: one for each core)').argParser(
    wholeNumber(1, MAX_THREADS),
  );

/** Collects the values of an option that may be repeated. */
export const repeated = (text: string, earlier: string[] = []): string[] => [...earlier, text];
