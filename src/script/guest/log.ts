import { UserError } from '../../platform/errors.ts';
import { LONGEST_MESSAGE } from '../limits.ts';
import { type LogLevel, scriptLineOf } from '../protocol.ts';
import { ask } from './bridge.ts';
import { Clip } from './clip.ts';

function shown(value: unknown): string {
  const isData = typeof value === 'object' && (Array.isArray(value) || value?.toString === Object.prototype.toString);
  if (!isData) return String(value);
  return JSON.stringify(value, function (this: Record<string, unknown>, key, each) {
    return this[key] instanceof Clip ? String(this[key]) : each;
  });
}

export function logMessage(level: LogLevel, ...values: unknown[]): void {
  if (!['info', 'warning', 'error'].includes(level)) {
    throw new UserError('logMessage: the level must be "info", "warning" or "error".');
  }
  const text = values
    .map(shown)
    .join(' ')
    .slice(0, LONGEST_MESSAGE + 1);
  ask({ op: 'log', level, text, line: scriptLineOf(new Error().stack ?? '') });
}

const at =
  (level: LogLevel) =>
  (...values: unknown[]) =>
    logMessage(level, ...values);

export const console = {
  log: at('info'),
  info: at('info'),
  debug: at('info'),
  warn: at('warning'),
  error: at('error'),
};
