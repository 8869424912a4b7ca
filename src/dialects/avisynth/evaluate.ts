// Runs a parsed script. Nothing is drawn: its clips are only described.
import { suggestion } from '../../engine/suggest.ts';
import { hasStandIn, nearestStepHint, STAND_IN_NAMES } from '../../filters/stand-ins/stand-ins.ts';
import { isUserError, UserError } from '../../platform/errors.ts';
import { baseName } from '../../platform/file-names.ts';
import { binary, CALCULATIONS, CONSTANTS, literalOf, PROPERTIES, truthOf, unary } from './arithmetic.ts';
import { type Arguments, Call, type Definitions, MissingFiles, plain, type Surroundings, type Value } from './call.ts';
import { ScriptClip } from './clips.ts';
import { COLOURS } from './colours.ts';
import { EDITING, spliced } from './editing.ts';
import { PICTURES } from './pictures.ts';
import { PLUGINS, standIn } from './plugins.ts';
import { SOUND_FUNCTIONS, VIDEO_SOURCES } from './sources.ts';
import { type Expression, type Invocation, LineError, type ParsedScript } from './syntax.ts';

/** A file of functions needs no reading, as each call is looked up here. Any other might make or change the clip. */
const IMPORT: Definitions = {
  Import: {
    params: 'path utf8',
    opens: true,
    run(call) {
      const name = baseName(call.text('path') ?? '');
      call.flag('utf8');
      if (!/\.avsi$/i.test(name) && !hasStandIn(/^[a-z\d_]*/i.exec(name)?.[0] ?? ''))
        throw new UserError(`Other scripts are not read. Put the lines of ${name} in its place.`);
      call.around.notice(`${name} is not read. Our own steps stand in for its functions.`);
      return undefined;
    },
  },
};

const DEFINITIONS = {
  ...VIDEO_SOURCES,
  ...SOUND_FUNCTIONS,
  ...EDITING,
  ...PICTURES,
  ...COLOURS,
  ...PLUGINS,
  ...IMPORT,
};
const BY_NAME = new Map(Object.entries(DEFINITIONS).map(([name, definition]) => [name.toLowerCase(), definition]));

/** These set up AviSynth itself. Their arguments are not read. */
const SETTINGS =
  /^(load(c|_stdcall_)?plugin|loaddll|addautoloaddir|set((filter)?mtmode|memorymax|cachemode|maxcpu)|ffindex)$/i;
/** These give their clip back, and only change how it is fetched or stored. */
const PASSING = /^(prefetch|distributor|requestlinear|ensurevbrmp3sync|convertaudioto(16bit|24bit|32bit|float))$/i;

const isFunction = (name: string): boolean =>
  [BY_NAME, CALCULATIONS, PROPERTIES].some((table) => table.has(name.toLowerCase())) ||
  SETTINGS.test(name) ||
  PASSING.test(name) ||
  hasStandIn(name);

export const opensVideo = ({ name }: Invocation): boolean =>
  Object.keys(VIDEO_SOURCES).some((each) => each.toLowerCase() === name.toLowerCase());

function unknown({ name, line }: Invocation): LineError {
  const known = [...Object.keys(DEFINITIONS), ...STAND_IN_NAMES.map((each) => each.replace(/.*\./, ''))];
  // A long name that is half wrong is another function, and no slip.
  const slips = known.filter(
    (each) => Math.abs(each.length - name.length) < 2 && each[0].toLowerCase() === name[0].toLowerCase(),
  );
  const nearest = nearestStepHint(name);
  return new LineError(line, `We have no ${name}${nearest ? `.${nearest}` : suggestion(name, slips)}`);
}

/** What is wrong with a script, as far as can be seen without its files. */
export function problemsOf({ commands, calls, problems }: ParsedScript): LineError[] {
  const variables = new Set(['last', ...CONSTANTS.keys(), ...commands.map(({ target }) => target)]);
  const settingUp = new Set(calls.filter(({ name }) => SETTINGS.test(name)).map(({ line }) => line));
  // A bare name may be one of AviSynth's constants, or be set on a line that could not be read.
  const isExcused = ({ name, args, line }: Invocation) =>
    !args && (variables.has(name.toLowerCase()) || settingUp.has(line) || problems.length > 0);
  const missing = calls.filter((call) => !isFunction(call.name) && !isExcused(call));
  return [...problems, ...missing.map(unknown)].sort((a, b) => a.line - b.line);
}

export class Evaluator {
  /** The line of the call or the statement that is being worked on. */
  line = 1;
  /** The functions that there was nothing to do for. */
  readonly needless = new Set<string>();
  private readonly variables = new Map(CONSTANTS);

  /** `first` is the clip of a script that opens none. */
  constructor(
    private readonly around: Surroundings,
    first?: ScriptClip,
  ) {
    if (first) this.variables.set('last', first);
  }

  /** Gives what the script returns, or else its last clip. */
  async run({ commands }: ParsedScript): Promise<Value> {
    try {
      let result: Value;
      for (const { line, target, returns, value: expression } of commands) {
        this.around.signal?.throwIfAborted();
        this.line = line;
        const value = await this.evaluate(expression);
        if (returns) return value;
        if (target) this.variables.set(target, value);
        else if (value instanceof ScriptClip) this.variables.set('last', value);
        else if (value !== undefined) throw new UserError('It gives a value that is no clip, and that nothing uses.');
        if (value instanceof ScriptClip) result = value;
      }
      return this.variables.get('last') ?? result;
    } catch (error) {
      const isOfLine = isUserError(error) && !(error instanceof MissingFiles);
      throw isOfLine ? new LineError(this.line, error.message) : error;
    }
  }

  private async evaluate(expression: Expression): Promise<Value> {
    switch (expression.kind) {
      case 'literal':
        return literalOf(expression.token);
      case 'list':
        return this.evaluateAll(expression.items);
      case 'unary':
        return unary(expression.sign, await this.evaluate(expression.operand));
      case 'choice':
        return this.evaluate(truthOf(await this.evaluate(expression.test)) ? expression.yes : expression.no);
      case 'binary':
        return this.combine(expression.signs, expression.operands);
      case 'dots': {
        let value = await this.evaluate(expression.first);
        for (const call of expression.calls) value = await this.invoke(call, [value]);
        return value;
      }
      case 'call': {
        const name = expression.name.toLowerCase();
        return !expression.args && this.variables.has(name) ? this.variables.get(name) : this.invoke(expression, []);
      }
    }
  }

  private async evaluateAll(expressions: readonly Expression[]): Promise<Value[]> {
    const values: Value[] = [];
    for (const expression of expressions) values.push(await this.evaluate(expression));
    return values;
  }

  private async combine(signs: readonly string[], [first, ...rest]: readonly Expression[]): Promise<Value> {
    let value = await this.evaluate(first);
    if (value instanceof ScriptClip && signs.every((sign) => sign.startsWith('+'))) {
      const clips = [value, ...(await this.evaluateAll(rest))];
      if (clips.every((clip) => clip instanceof ScriptClip)) return spliced(clips);
      throw new UserError('It joins a clip to something that is no clip.');
    }
    for (const [index, sign] of signs.entries()) {
      if ((sign === '&&' || sign === '||') && truthOf(value) === (sign === '||')) return value;
      value = binary(sign, value, await this.evaluate(rest[index]));
    }
    return value;
  }

  /** `before` holds what stands before its dot. */
  private async invoke(call: Invocation, before: readonly Value[]): Promise<Value> {
    const { name, args = [] } = call;
    const key = name.toLowerCase();
    if (SETTINGS.test(name) || PASSING.test(name)) this.needless.add(name);
    if (SETTINGS.test(name)) return undefined;
    const values = await this.evaluateAll(args.map(({ value }) => value));
    const positional = [...before, ...values.filter((_, index) => !args[index].name)];
    this.line = call.line;
    const calculation = CALCULATIONS.get(key);
    if (calculation) return calculation(positional);

    const labels = args.flatMap((arg) => arg.name?.toLowerCase() ?? []);
    const twice = labels.find((label, index) => labels.indexOf(label) < index);
    if (twice) throw new UserError(`${twice} is given twice.`);
    const definition = BY_NAME.get(key);
    // Where a function of two clips is given one, that is its second.
    const isSecond = /^(audiodub(ex)?|repair|merge(luma|chroma)?)$/.test(key) && !(positional[1] instanceof ScriptClip);
    const isGiven = positional[0] instanceof ScriptClip && !isSecond;
    const given: Arguments = {
      name,
      input: definition?.opens ? undefined : isGiven ? (positional.shift() as ScriptClip) : this.last,
      positional: positional.map(plain),
      named: Object.fromEntries(args.flatMap((arg, index) => (arg.name ? [[arg.name, plain(values[index])]] : []))),
    };
    if (PASSING.test(name)) return given.input;
    const property = PROPERTIES.get(key);
    if (property) return new Call({ run: ({ input }) => property(input.clip) }, given, this.around).result();
    if (definition) return new Call(definition, given, this.around).result();
    if (hasStandIn(name)) return standIn(given, this.around);
    throw key === 'last' ? new UserError('There is no clip yet. Open a source before it.') : unknown(call);
  }

  private get last(): ScriptClip | undefined {
    const last = this.variables.get('last');
    return last instanceof ScriptClip ? last : undefined;
  }
}
