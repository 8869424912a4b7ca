// Decides, before any frame is made, which passes run at each hook point and what each of them reads and writes.
import { MAX_SIDE } from '../../engine/clip.ts';
import type { Size } from '../../engine/format.ts';
import { errorAt } from './blocks.ts';
import {
  type Bound,
  type Draw,
  drawOf,
  type Image,
  type Surroundings,
  valueOf,
  type View,
  type Window,
} from './draw.ts';
import type { Scope } from './expression.ts';
import { type HookPoint, type Pass, textureNamed, type UserShader } from './parse.ts';

/** What happens at one hook point. If no pass replaces the picture, `result` is `given`. */
export interface Stop {
  readonly given: View;
  readonly draws: readonly Draw[];
  readonly result: View;
}

const RESIZABLE: readonly HookPoint[] = ['LUMA', 'CHROMA', 'RGB', 'NATIVE', 'MAIN'];
/** At these, `input_size` and `tex_offset` catch up with what earlier passes did to the picture. */
const BEFORE_SCALER: readonly HookPoint[] = ['NATIVE', 'MAIN', 'LINEAR', 'SIGMOID', 'PREKERNEL'];

export const wholeOf = ({ width, height }: Size): Window => ({ left: 0, top: 0, width, height });

function windowAfter({ image, window }: View, size: Size, offset: Pass['offset']): Window {
  const [across, down] = [size.width / image.width, size.height / image.height];
  const [left, top] = offset === 'align' ? [0, 0] : [window.left * across + offset[0], window.top * down + offset[1]];
  return { left, top, width: window.width * across, height: window.height * down };
}

/** Call `visit` for each hook point that the picture passes, in order. */
export class Planner {
  readonly stops = new Map<HookPoint, Stop>();
  /** For each pass that was left out somewhere, the reason, to follow "because". */
  readonly skipped = new Map<Pass, string>();
  private readonly saved = new Map<string, View>();
  private readonly values: Scope['values'];
  private picture: Window;

  constructor(
    private readonly shader: UserShader,
    private readonly around: Surroundings,
  ) {
    this.picture = wholeOf(around.source);
    this.values = new Map(
      shader.settings.flatMap((setting): [string, number][] => [
        [setting.name, valueOf(setting, around)],
        ...(setting.choices ?? []).map((choice, index): [string, number] => [choice, index]),
      ]),
    );
  }

  /** Gives the picture as the passes leave it. */
  visit(point: HookPoint, given: View): View {
    this.saved.set(point, given);
    if (BEFORE_SCALER.includes(point)) this.picture = given.window;
    const draws = this.shader.passes.flatMap((pass) => (pass.hooks.includes(point) ? this.plan(pass, point) : []));
    const stop = { given, draws, result: this.saved.get(point) as View };
    this.stops.set(point, stop);
    return stop.result;
  }

  private plan(pass: Pass, point: HookPoint): Draw[] {
    const hooked = this.saved.get(point) as View;
    const resolve = (name: string) => (name === 'HOOKED' ? point : textureNamed(name));
    const scope = { sizeOf: (name: string) => this.sizeOf(resolve(name)), values: this.values };
    const skip = (reason: string) => (this.skipped.set(pass, reason), []);

    const runs = pass.when ? pass.when(scope) : 1;
    if (runs === 0) return skip('its WHEN does not hold');
    const missing = pass.binds.find((name) => !this.saved.has(resolve(name)) && !this.shader.lookups.has(name));
    if (missing !== undefined) return skip(`there is no texture ${missing} at that point`);
    const [width, height] = (['width', 'height'] as const).map((side) =>
      (pass[side] ?? (() => hooked.image[side]))(scope),
    );
    if (runs === undefined || width === undefined || height === undefined) {
      return skip('it asks for the size of a texture that does not exist at that point');
    }

    const channels = pass.components === 1 || pass.components === 2 ? pass.components : 4;
    const image: Image = { width: Math.round(width), height: Math.round(height), channels };
    const name = resolve(pass.save);
    this.checkSize(pass, image, name === point && !RESIZABLE.includes(point) ? [point, hooked.image] : undefined);
    const bound = [...new Set(pass.binds.map(resolve))].map((texture): Bound => {
      const aliases = pass.binds.filter((each) => resolve(each) === texture);
      return {
        names: [...new Set([texture, ...aliases, ...(texture === 'MAIN' ? ['MAINPRESUB'] : [])])],
        texture: this.shader.lookups.get(texture) ?? (this.saved.get(texture) as View),
        aligned: pass.offset === 'align' && texture === point,
      };
    });
    this.saved.set(name, { image, window: windowAfter(hooked, image, pass.offset) });
    return [drawOf(pass, bound, image, this.picture, this.around)];
  }

  private sizeOf(name: string): Size | undefined {
    if (name === 'OUTPUT') return this.around.target;
    return name === 'NATIVE_CROPPED' ? this.picture : this.saved.get(name)?.image;
  }

  private checkSize({ place }: Pass, { width, height }: Size, fixed?: [HookPoint, Size]): void {
    if (Math.min(width, height) < 1 || Math.max(width, height) > MAX_SIDE) {
      throw errorAt(place, `this pass would be ${width}x${height}, but each side must be from 1 to ${MAX_SIDE}.`);
    }
    if (fixed && (width !== fixed[1].width || height !== fixed[1].height)) {
      throw errorAt(place, `this pass changes the size of ${fixed[0]}. Only ${RESIZABLE.join(', ')} can be resized.`);
    }
  }
}
