import { suggestion } from '../../engine/suggest.ts';
import { UserError } from '../../platform/errors.ts';

/** The language itself looks these up on any object. */
const PROBED = ['then', 'toJSON'];

/** `target`, but reading a name that it lacks is an error that suggests the nearest one. */
export function strict<Target extends object>(
  target: Target,
  lacks: (name: string) => string,
  { known = () => Object.keys(target), afterwards = () => '' }: { known?(): string[]; afterwards?(): string } = {},
): Target {
  return new Proxy(target, {
    get(_, name, receiver) {
      if (typeof name === 'symbol' || name in target || PROBED.includes(name))
        return Reflect.get(target, name, receiver);
      throw new UserError(`${lacks(name)}${suggestion(name, known())} ${afterwards()}`.trimEnd());
    },
  });
}
