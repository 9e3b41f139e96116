/** Undoes what packer.ts does. */
export async function unpack(base64: string): Promise<ArrayBuffer> {
  const text = atob(base64),
    bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const planes = new Uint8Array(
    await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate'))).arrayBuffer(),
  );
  const words = new Uint32Array(planes.length / 4);
  for (let i = 0; i < words.length; i++) {
    let folded = 0;
    for (let byte = 0; byte < 4; byte++) folded |= planes[byte * words.length + i] << (8 * byte);
    words[i] = (i < 3 ? 0 : words[i - 3]) + ((folded >>> 1) ^ -(folded & 1));
  }
  return words.buffer;
}
