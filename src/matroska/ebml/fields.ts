// Describes a master element once, as data, for both reading and writing.
import { concat } from '../bytes.ts';
import { LIMITS } from '../limits.ts';
import { type Child, childrenOf, EbmlError, element } from './element.ts';
import type { Budget, Value } from './values.ts';

/** The children of a master element that no field has claimed yet. */
interface Unclaimed {
  children: Child[];
  readonly budget: Budget;
}

/** Part of a master element's content: one child, or several that together make one value. */
export interface Field<T> {
  read(from: Unclaimed): T;
  write(value: T): Uint8Array[];
}

export function list<T>(id: number, value: Value<T>): Field<T[]> {
  return {
    read(from) {
      const claimed = from.children.filter((child) => child.id === id);
      if (claimed.length > 0) from.children = from.children.filter((child) => child.id !== id);
      return claimed.map(({ data }) => value.read(data, from.budget));
    },
    write: (items) => items.map((item) => element(id, [value.write(item)])),
  };
}

/** Gives a field another shape in the model than it has in the file. */
export function mapped<Stored, T>(
  field: Field<Stored>,
  read: (stored: Stored) => T,
  write: (value: T) => Stored,
): Field<T> {
  return { read: (from) => read(field.read(from)), write: (value) => field.write(write(value)) };
}

export function optional<T>(id: number, value: Value<T>): Field<T | undefined> {
  return mapped<T[], T | undefined>(
    list(id, value),
    (items) => items[0],
    (item) => (item === undefined ? [] : [item]),
  );
}

/** A child that is always written, and reads as `fallback` where it is missing. */
export function required<T>(id: number, value: Value<T>, fallback: T): Field<T> {
  return mapped(
    optional(id, value),
    (item) => item ?? fallback,
    (item) => item,
  );
}

/** Reads as undefined where a list or a group has nothing in it. */
export function unlessEmpty<T extends object>(field: Field<T>): Field<T | undefined> {
  return {
    read(from) {
      const value = field.read(from);
      return Object.keys(value).length > 0 ? value : undefined;
    },
    write: (value) => (value ? field.write(value) : []),
  };
}

export const optionalList = <T>(id: number, value: Value<T>): Field<T[] | undefined> => unlessEmpty(list(id, value));

/** Every child that the fields before it left. */
export const rest: Field<Uint8Array[] | undefined> = unlessEmpty<Uint8Array[]>({
  read: (from) => from.children.splice(0).map(({ id, data }) => element(id, [data])),
  write: (elements) => elements,
});

/** Gathers sibling elements in one object. */
export function group<T extends object>(fields: { [Key in keyof T]: Field<T[Key]> }): Field<T> {
  const entries = Object.entries(fields) as [keyof T, Field<T[keyof T]>][];
  return {
    read(from) {
      const value = {} as T;
      for (const [key, field] of entries) {
        const item = field.read(from);
        if (item !== undefined) value[key] = item;
      }
      return value;
    },
    write: (value) => entries.flatMap(([key, field]) => field.write(value[key])),
  };
}

export function master<T>(content: Field<T>): Value<T> {
  return {
    read(data, { depth, used }) {
      if (depth >= LIMITS.depth) throw new EbmlError(`its elements are nested more than ${LIMITS.depth} deep`);
      const children: Child[] = [];
      for (const child of childrenOf(data)) {
        if (++used.elements > LIMITS.elements)
          throw new EbmlError(`it has more than ${LIMITS.elements} elements in one section`);
        children.push(child);
      }
      return content.read({ children, budget: { depth: depth + 1, used } });
    },
    write: (value) => concat(content.write(value)),
  };
}

export const record = <T extends object>(fields: { [Key in keyof T]: Field<T[Key]> }): Value<T> =>
  master(group<T>(fields));

/** For an element that contains itself. */
export function recursive<T>(get: () => Value<T>): Value<T> {
  return { read: (data, budget) => get().read(data, budget), write: (value) => get().write(value) };
}

export const decode = <T>(value: Value<T>, data: Uint8Array): T =>
  value.read(data, { depth: 0, used: { elements: 0 } });

export const encode = <T>(id: number, value: Value<T>, item: T): Uint8Array => element(id, [value.write(item)]);
