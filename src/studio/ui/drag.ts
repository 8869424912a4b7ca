/** From a `pointerdown` handler: calls `onmove` for each move of that pointer until it is let go. */
export function followDrag(start: PointerEvent, onmove: (event: PointerEvent) => void): void {
  if (start.button !== 0) return;
  const target = start.currentTarget as HTMLElement;
  const done = new AbortController();
  start.stopPropagation();
  target.setPointerCapture(start.pointerId);
  target.addEventListener('pointermove', onmove, { signal: done.signal });
  target.addEventListener('lostpointercapture', () => done.abort(), { signal: done.signal });
}

/** A pointer's place within an element, in CSS pixels. */
export function pointIn(element: Element, { clientX, clientY }: MouseEvent): { x: number; y: number } {
  const { left, top } = element.getBoundingClientRect();
  return { x: clientX - left, y: clientY - top };
}

/** How many steps an arrow key moves a slider, or undefined for another key. It claims the key. */
export function arrowSteps(event: KeyboardEvent): number | undefined {
  const direction = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
  if (!direction) return undefined;
  event.preventDefault();
  return direction * (event.shiftKey ? 10 : 1);
}
