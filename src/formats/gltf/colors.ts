/** The model's colours are sRGB bytes, and glTF's are linear (IEC 61966-2-1). */

export function toLinear(byte: number): number {
  const value = byte / 255;
  return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
}

export function toByte(linear: number): number {
  const value = Math.min(1, Math.max(0, linear || 0));
  return Math.round(255 * (value <= 0.0031308 ? 12.92 * value : 1.055 * value ** (1 / 2.4) - 0.055));
}
