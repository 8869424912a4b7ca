<!-- @component A picture from the worker, stretched over its parent. -->
<script lang="ts">
  const { bitmap, sharp = false }: { bitmap: ImageBitmap; sharp?: boolean } = $props();

  function draw(canvas: HTMLCanvasElement) {
    const { width, height } = bitmap;
    // A closed bitmap has no size.
    if (width === 0) return;
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    canvas.getContext('2d', { alpha: false })?.drawImage(bitmap, 0, 0);
  }
</script>

<canvas {@attach draw} class={{ sharp }} aria-hidden="true"></canvas>

<style>
  canvas {
    display: block;
    width: 100%;
    height: 100%;
  }

  .sharp {
    image-rendering: pixelated;
  }
</style>
