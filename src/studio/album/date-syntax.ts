// Dates as people write them on a tape's label.
import type { Syntax } from '../ui/syntaxes.ts';

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const TIME = /(?:[,t ]+(?:at )?)(\d{1,2})(?::(\d\d)(?::(\d\d))?|(?= ?[ap]m))(?: ?([ap])m)?(z| ?[+-]\d\d:\d\d)?$/;
/** Without a time it is noon, which is the same day in nearly every zone. */
const NOON = '12:00:00';

const padded = (value: number | string) => String(value).padStart(2, '0');

/** The year, the month and the day. One that could be either of the last two is refused. */
function dayOf(text: string): number[] | undefined {
  const [word, ...others] = text.replace(/(?<=\d)(st|nd|rd|th)\b|\bof\b/g, '').match(/\p{L}+/gu) ?? [];
  const digits = text.match(/\d+/g) ?? [];
  const yearAt = digits.findIndex(({ length }) => length === 4);
  const rest = digits.filter((_, at) => at !== yearAt).map(Number);
  if (yearAt < 0 || others.length > 0 || rest.length > (word ? 1 : 2)) return undefined;
  const [year, [first = 1, second = 1]] = [Number(digits[yearAt]), rest];
  if (word)
    return [year, 1 + MONTHS.findIndex((month) => word.length > 2 && month.toLowerCase().startsWith(word)), first];
  if (yearAt === 0 || rest.length < 2 || second > 12) return [year, first, second];
  return text.includes('.') || first > 12 || first === second ? [year, second, first] : undefined;
}

/** In ISO 8601, as a recipe has it. */
export const shotDate: Syntax<string> = {
  expected: 'a date, such as 4 July 1998, July 1998 or 1998-07-04 14:30',
  parse(typed) {
    const text = typed.toLowerCase().trim();
    const [, hour, minute = 0, second = 0, half, zone = ''] = TIME.exec(text) ?? [];
    const day = dayOf(text.replace(TIME, ''));
    if (!day || day[0] < 1905 || day[0] > 2200 || (half && Number(hour) > 12)) return undefined;
    const hours = half ? (Number(hour) % 12) + (half === 'p' ? 12 : 0) : hour;
    const local = `${day.map(padded).join('-')}T${hour ? [hours, minute, second].map(padded).join(':') : NOON}`;
    const time = Date.parse(`${local}Z`);
    const exists = !Number.isNaN(time) && new Date(time).toISOString().startsWith(local);
    return exists && !Number.isNaN(Date.parse(local + zone.trim().toUpperCase()))
      ? local + zone.trim().toUpperCase()
      : undefined;
  },
  format(date) {
    const [year, month, day] = date.slice(0, 10).split('-').map(Number);
    const clock = date.slice(11, 19) === NOON ? '' : date.slice(11, 16);
    return [`${day} ${MONTHS[month - 1].slice(0, 3)} ${year}`, clock].filter(Boolean).join(', ');
  },
};
