// JSON that a user wrote, with a plain sentence for whatever is wrong with it.
import * as z from 'zod';
import { anyOf } from '../engine/params.ts';
import { suggestion } from '../engine/suggest.ts';
import { messageOf, UserError } from '../platform/errors.ts';
import { MAX_NESTING } from './limits.ts';

const TYPE_WORDS: Record<string, string> = {
  int: 'a whole number',
  number: 'a number',
  string: 'text',
  boolean: 'true or false',
  array: 'a list',
  object: 'an object',
  record: 'an object',
};

/** The keys that the object at `path` may have. */
function keysAt(schema: z.core.$ZodType, path: readonly PropertyKey[]): string[] {
  if (schema instanceof z.ZodOptional) return keysAt(schema.unwrap(), path);
  if (schema instanceof z.ZodArray) return keysAt(schema.element, path.slice(1));
  if (!(schema instanceof z.ZodObject)) return [];
  return path.length === 0 ? Object.keys(schema.shape) : keysAt(schema.shape[String(path[0])], path.slice(1));
}

function limitWords(origin: string, word: 'least' | 'most', limit: number | bigint): string {
  if (origin === 'array') return `must have at ${word} ${limit} entries`;
  return origin === 'string' ? `must have at ${word} ${limit} characters` : `must be at ${word} ${limit}`;
}

function describe(issue: z.core.$ZodIssue, schema: z.ZodType, whole: string): string {
  const place = z.core.toDotPath(issue.path) || whole;
  if (issue.code === 'unrecognized_keys') {
    return `${place} has no key "${issue.keys[0]}"${suggestion(issue.keys[0], keysAt(schema, issue.path))}`;
  }
  if (issue.input === undefined && issue.path.length > 0) return `${place} is required.`;
  const got = `got ${JSON.stringify(issue.input)?.slice(0, 60)}`;
  if (issue.code === 'invalid_value') {
    const names = issue.values.map(String);
    return `${place} must be ${anyOf(names)}, ${got}${names.length > 1 ? suggestion(String(issue.input), names) : '.'}`;
  }
  if (issue.message.startsWith('must ')) return `${place} ${issue.message}, ${got}.`;
  if (issue.code === 'invalid_type') return `${place} must be ${TYPE_WORDS[issue.expected] ?? issue.expected}, ${got}.`;
  if (issue.code === 'too_small') return `${place} ${limitWords(issue.origin, 'least', issue.minimum)}, ${got}.`;
  if (issue.code === 'too_big') return `${place} ${limitWords(issue.origin, 'most', issue.maximum)}, ${got}.`;
  return `${place} is not valid (${issue.message}).`;
}

const isDeeperThan = (levels: number, value: unknown): boolean =>
  typeof value === 'object' &&
  value !== null &&
  (levels === 0 || Object.values(value).some((inner) => isDeeperThan(levels - 1, inner)));

/** Checks data that a user wrote. Messages start with `origin`, and call the data itself `whole`. */
export function checkShape<T>(schema: z.ZodType<T>, data: unknown, origin: string, whole: string): T {
  if (isDeeperThan(MAX_NESTING, data)) throw new UserError(`${origin} is nested more than ${MAX_NESTING} deep.`);
  const result = schema.safeParse(data, { reportInput: true });
  if (result.success) return result.data;
  // A misspelt key also shows as a missing one, and the misspelling is the better message.
  const { issues } = result.error;
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  throw new UserError(`${origin}: ${describe(issue, schema, whole)}`);
}

/** `origin` names the text in messages. */
export function parseJson(text: string, origin: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const line = position ? ` on line ${text.slice(0, Number(position)).split('\n').length}` : '';
    const cause = messageOf(error).replace(/ in JSON.*| after JSON.*|, (\.\.\.)?".*/s, '');
    throw new UserError(`${origin} is not valid JSON${line} (${cause}).`);
  }
}
