<!-- @component A control for each setting of a step's shader. Between them they edit its argument `shader_param`. -->
<script lang="ts">
  import { type Setting, splitChoices } from '../../gpu/shader/settings.ts';
  import { service } from '../state/engine.ts';
  import { type Gesture, project } from '../state/project.svelte.ts';
  import { Task } from '../state/task.svelte.ts';
  import Button from '../ui/Button.svelte';
  import { pictureChain } from './chain.ts';
  import Field from './Field.svelte';
  import { blames, type Parameter } from './fields.ts';

  interface Props {
    step: number;
    error?: string;
    onattend: (param: Parameter) => void;
  }

  const { step, error, onattend }: Props = $props();
  const task = new Task();
  let params = $state.raw<Parameter[]>([]);

  function textOf(name: string): string | undefined {
    const value = project.steps[step]?.args?.[name];
    return typeof value === 'string' ? value : undefined;
  }

  const file = $derived(textOf('shader'));
  const code = $derived(textOf('shader_s'));
  const assets = $derived(project.files);
  const chosen = $derived(splitChoices(textOf('shader_param') ?? ''));

  function paramOf({ name, description, type, initial, min, max, choices }: Setting): Parameter {
    const label = name === name.toUpperCase() ? name[0] + name.slice(1).toLowerCase().replaceAll('_', ' ') : undefined;
    const common = { name, label, doc: description || 'A setting of this shader.', required: false };
    if (choices) return { ...common, kind: 'choice', choices, default: choices[initial] };
    if (type !== 'float' && min === 0 && max === 1) return { ...common, kind: 'bool', default: initial === 1 };
    return { ...common, kind: type === 'float' ? 'float' : 'int', min, max, default: initial };
  }

  function valueOf({ name, choices }: Parameter): unknown {
    const text = chosen.findLast(([key]) => key === name)?.[1];
    const value = text && Number.isFinite(Number(text)) ? Number(text) : text || undefined;
    return choices && typeof value === 'number' ? choices[value] : value;
  }

  function choose({ name }: Parameter, value: unknown, gesture: Gesture) {
    const typed = typeof value === 'string' ? value.replace(/[\s,;=]/g, '') : Number(value);
    const pairs = [...chosen.filter(([key]) => key !== name), ...(value === undefined ? [] : [[name, typed]])];
    pictureChain.setArguments(
      step,
      { shader_param: pairs.map((pair) => pair.join('=')).join(' ') || undefined },
      gesture,
    );
  }

  async function load(...source: [readonly File[], string?, string?]) {
    const settings = await task.run(() => service('shaders').controls(...source));
    if (settings) params = settings.map(paramOf);
  }

  $effect(() => {
    const source = [assets, file, code] as const;
    queueMicrotask(() => void load(...source));
  });
</script>

{#each params as param (param.name)}
  <Field
    {step}
    {param}
    main={false}
    invalid={blames(error, param)}
    onattend={() => onattend(param)}
    elsewhere={{ value: valueOf(param), set: (value, gesture) => choose(param, value, gesture) }}
  />
{/each}
<!-- Those of a shader that was here before have no control left to undo them with. -->
{#if blames(error, { name: 'shader_param' })}
  <Button onclick={() => pictureChain.setArguments(step, { shader_param: undefined })}>
    Reset the shader's settings
  </Button>
{/if}
