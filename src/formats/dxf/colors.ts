/** The AutoCAD Color Index, and true colours. */
import type { Color } from '../../geometry/types.js';
import { distance } from '../../geometry/vector.js';
import type { Fields } from './syntax/entity.js';
import type { Group } from './syntax/file.js';

/** 7 is black on paper and white on a screen. */
const FIRST = [0, 0xff0000, 0xffff00, 0x00ff00, 0x00ffff, 0x0000ff, 0xff00ff, 0, 0x808080, 0xc0c0c0];
const [VALUES, GREYS] = [
  [255, 204, 153, 127, 76],
  [51, 91, 132, 173, 214, 255],
];

const unpacked = (value: number): Color => [(value >> 16) & 255, (value >> 8) & 255, value & 255];

/** From 10 on there are 24 hues, each at five values, full and pale. */
const PALETTE = Array.from({ length: 256 }, (_, index): Color => {
  if (index < 10 || index >= 250) return unpacked(FIRST[index] ?? 0x010101 * GREYS[index - 250]);
  const [hue, value, saturation] = [(Math.floor(index / 10) - 1) / 4, VALUES[(index % 10) >> 1], index % 2 ? 0.5 : 1];
  return [5, 3, 1].map((shift) => {
    const k = (shift + hue) % 6;
    return Math.floor(value * (1 - saturation * Math.max(0, Math.min(k, 4 - k, 1))));
  }) as Color;
});

/** Undefined for the colour of its layer or its block. A layer that is off has a negative index. */
export function readColor(fields: Fields): Color | undefined {
  if (fields.find(420) !== undefined) return unpacked(fields.number(420));
  const index = Math.abs(fields.number(62));
  return index ? PALETTE[index] : undefined;
}

/** The nearest index, for programs that know no other, and the colour itself if that differs and the version has a place for it. */
export function colorGroups(color: Color, hasTrueColor: boolean, sign = 1): Group[] {
  const index = PALETTE.reduce((best, own, i) => (i && distance(own, color) < distance(PALETTE[best], color) ? i : best), 1);
  const exact: Group[] = hasTrueColor && distance(PALETTE[index], color) ? [[420, (color[0] << 16) | (color[1] << 8) | color[2]]] : [];
  return [[62, sign * index], ...exact];
}
