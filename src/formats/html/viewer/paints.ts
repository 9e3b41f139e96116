/** Colours and materials. */
import {
  Color, DataTexture, DoubleSide, LineBasicMaterial, LinearFilter, MeshPhongMaterial, PointsMaterial, SRGBColorSpace, type Material,
} from 'three';
import { LineMaterial } from 'three/addons/lines/LineMaterial.js';
import { OVER_TOLERANCE, RAMP, type Shape } from '../scene-data.js';

export const COLORS = { faces: 0xaab7c6, lines: 0x26364a, points: 0x26364a, muted: 0xcdd1d6, source: 0xd9730d, selected: 0xe0309a };

const STEPS = 256;
const STOPS = RAMP.map((style) => new Color(style).convertLinearToSRGB());

/** At a share of the scale. It is mixed in sRGB, as the legend's gradient is. */
export function rampColor(share: number): Color {
  if (share > 1) return new Color(OVER_TOLERANCE);
  const at = share * (STOPS.length - 1), stop = Math.min(STOPS.length - 2, Math.floor(at));
  return STOPS[stop].clone().lerp(STOPS[stop + 1], at - stop).convertSRGBToLinear();
}

/** Faces look their colour up for each pixel, so that it is on the scale between the points too. The last texel is for what is over. */
export const rampCoordinate = (share: number): number => (share * (STEPS - 2) + 0.5) / STEPS;

function rampTexture(): DataTexture {
  const texels = Array.from({ length: STEPS }, (_, i) => rampColor(i / (STEPS - 2)).getHex());
  const texture = new DataTexture(Uint8Array.from(texels.flatMap((hex) => [hex >> 16, (hex >> 8) & 255, hex & 255, 255])), STEPS, 1);
  return Object.assign(texture, { colorSpace: SRGBColorSpace, magFilter: LinearFilter, minFilter: LinearFilter, needsUpdate: true });
}

/** Files are coloured for a dark or grey viewport. Black faces would show no shape, and white lines would not show at all. */
export function legible(color: number | undefined, kind: Shape['kind']): number {
  const { h, s, l } = new Color(color ?? 0).getHSL({ h: 0, s: 0, l: 0 }, SRGBColorSpace);
  if (l < 0.1 || l > 0.95) return COLORS[kind];
  return new Color().setHSL(h, s * (kind === 'faces' ? 0.55 : 1), kind === 'faces' ? Math.min(0.75, Math.max(0.6, l)) : Math.min(0.38, l), SRGBColorSpace).getHex();
}

export interface Paint {
  kind: Shape['kind'] | 'outline';
  /** Or its points' own colours, or the deviation's. */
  color: number | 'own' | 'deviation';
  opacity?: number;
  flat?: boolean;
  /** Of lines and points, in pixels. */
  width?: number;
  /** Of things in the same place, the greatest depth lies behind. */
  depth?: number;
}

const RAMP_TEXTURE = rampTexture();
const materials = new Map<string, Material>();

function makeMaterial({ kind, color, opacity = 1, flat = false, width = 2, depth = 0 }: Paint): Material {
  const own = typeof color !== 'number';
  const common = { color: own ? 0xffffff : color, vertexColors: own, opacity, transparent: opacity < 1, depthWrite: opacity === 1 };
  if (kind === 'outline') return new LineBasicMaterial(common);
  if (kind === 'lines') return new LineMaterial({ ...common, linewidth: width, side: DoubleSide });
  if (kind === 'points') return new PointsMaterial({ ...common, size: width, sizeAttenuation: false });
  return new MeshPhongMaterial({
    ...common, ...(color === 'deviation' && { vertexColors: false, map: RAMP_TEXTURE }),
    side: DoubleSide, flatShading: flat, specular: 0x151515, shininess: 40, polygonOffset: true, polygonOffsetFactor: 1 + depth, polygonOffsetUnits: 1 + depth,
  });
}

export function materialFor(paint: Paint): Material {
  const key = JSON.stringify(paint);
  if (!materials.has(key)) materials.set(key, makeMaterial(paint));
  return materials.get(key)!;
}
