<script lang="ts">
  interface Props {
    label: string;
    checked: boolean | undefined;
    onchange: (checked: boolean) => void;
  }

  const { label, checked = false, onchange }: Props = $props();
</script>

<label class="row">
  <input type="checkbox" {checked} onchange={(event) => onchange(event.currentTarget.checked)} />
  {label}
</label>
