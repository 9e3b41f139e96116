/** openNURBS packs a colour as the bytes red, green, blue and transparency. */
import type { Color } from '../../geometry/types.js';

export const NO_COLOR = -1;

export const unpackColor = (packed: number): Color => [packed & 255, (packed >> 8) & 255, (packed >> 16) & 255];
export const packedOpacity = (packed: number): number => 1 - (packed >>> 24) / 255;
export const packColor = ([red, green, blue]: Color, opacity = 1): number =>
  red | (green << 8) | (blue << 16) | (Math.round(255 * (1 - opacity)) << 24);

/** From four bytes a point to three. */
export const unpackColors = (packed: Uint8Array): Uint8Array => new Uint8Array(packed).filter((_, at) => at % 4 < 3);

export function packColors(colors: Uint8Array): Uint8Array {
  const packed = new Uint8Array((colors.length / 3) * 4);
  for (let at = 0; at < colors.length; at++) packed[at + Math.floor(at / 3)] = colors[at];
  return packed;
}
