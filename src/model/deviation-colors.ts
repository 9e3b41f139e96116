/** The colours of measured points, by their place in the zone: −1 at its lower limit, 0 at its centre, 1 at its upper limit. */
import type { Color } from '../geometry/types.js';

export const DEVIATION_COLORS = {
  below: [123, 31, 162],
  lower: [33, 113, 224],
  centre: [46, 184, 92],
  upper: [250, 204, 21],
  above: [220, 38, 38],
  unbanded: [150, 150, 150],
} as const satisfies Record<string, Color>;

/** Red, green and blue for each place. NaN stands for a point with no zone. */
export function deviationColors(places: Float64Array): Uint8Array {
  const { below, lower, centre, upper, above, unbanded } = DEVIATION_COLORS;
  const colors = new Uint8Array(3 * places.length);
  for (let i = 0; i < places.length; i++) {
    const place = places[i];
    const flat = Number.isNaN(place) ? unbanded : place < -1 ? below : place > 1 ? above : undefined;
    const limit = place < 0 ? lower : upper;
    for (let c = 0; c < 3; c++) colors[3 * i + c] = flat ? flat[c] : Math.round(centre[c] + Math.abs(place) * (limit[c] - centre[c]));
  }
  return colors;
}
