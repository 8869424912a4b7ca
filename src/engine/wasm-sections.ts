/** Whether a valid WebAssembly module has a section of this kind. */
export function hasSection(wasm: Uint8Array, kind: number): boolean {
  for (let at = 8; at < wasm.length;) {
    if (wasm[at++] === kind) return true;
    let size = 0;
    for (let shift = 0, byte = 0x80; byte & 0x80; shift += 7) size |= ((byte = wasm[at++]) & 0x7f) << shift;
    at += size;
  }
  return false;
}
