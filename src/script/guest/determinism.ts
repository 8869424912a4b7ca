// A script must give the same frames on every run and in any order, or an export could not be resumed.

let state = 0;

/** Each call of a per-frame function gets numbers that depend only on which function it is, and on the frame. */
export function reseed(callback: number, n: number): void {
  state = Math.imul(callback, 0x632be5ab) ^ Math.imul(n, 0x2c1b3c6d);
}

/** A counter put through MurmurHash3's finaliser. */
function random(): number {
  let bits = (state = (state + 0x9e3779b9) | 0);
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

export function stopChanceAndTime(): void {
  Math.random = random;
  Date.now = () => 0;
  globalThis.Date = Date.prototype.constructor = new Proxy(Date, {
    construct: (real, args, target) => Reflect.construct(real, args.length > 0 ? args : [0], target),
    apply: (real) => new real(0).toUTCString(),
  });
}
