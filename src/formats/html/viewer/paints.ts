/** Colours and materials. */
import {
  Color,
  DataTexture,
  DoubleSide,
  LineBasicMaterial,
  LinearFilter,
  MeshPhongMaterial,
  PointsMaterial,
  SRGBColorSpace,
  type Material,
} from 'three';
import { LineMaterial } from 'three/addons/lines/LineMaterial.js';
import { OVER_TOLERANCE, PATCH, RAMP, SOURCE, UNCHANGED, type Shape } from '../scene-data.js';

export const COLORS = {
  faces: 0xc2cedb,
  lines: 0x26364a,
  points: 0x26364a,
  selected: 0xe0309a,
  muted: new Color(UNCHANGED).getHex(),
  patch: new Color(PATCH).getHex(),
  fault: new Color(OVER_TOLERANCE).getHex(),
  source: new Color(SOURCE).getHex(),
};

const STEPS = 256;
const STOPS = RAMP.map((style) => new Color(style).convertLinearToSRGB());

/** At a share of the scale. It is mixed in sRGB, as the legend's gradient is. */
export function rampColor(share: number): Color {
  if (!(share >= 0)) return new Color(UNCHANGED);
  if (share > 1) return new Color(OVER_TOLERANCE);
  const at = share * (STOPS.length - 1),
    stop = Math.min(STOPS.length - 2, Math.floor(at));
  return STOPS[stop]
    .clone()
    .lerp(STOPS[stop + 1], at - stop)
    .convertSRGBToLinear();
}

/**
 * Faces look their colour up for each pixel, so that it is on the scale between points too. Antialiasing reads a little past a
 * triangle, so what is off the scale has rows of its own: one that ends in red, and one of grey.
 */
export function rampPlaces(shares: Float32Array): Float32Array {
  const row = Number(shares.some((share) => share > 1));
  return Float32Array.from({ length: 2 * shares.length }, (_, i) => {
    const share = shares[i >> 1];
    return i % 2 ? ((share >= 0 ? row : 2) + 0.5) / 3 : ((share || 0) * (STEPS - 2) + 0.5) / STEPS;
  });
}

function rampTexture(): DataTexture {
  const texels = [1, Infinity, NaN].flatMap((top) =>
    Array.from({ length: STEPS }, (_, i) => rampColor(Math.min(top, i / (STEPS - 2))).getHex()),
  );
  const texture = new DataTexture(Uint8Array.from(texels.flatMap((hex) => [hex >> 16, (hex >> 8) & 255, hex & 255, 255])), STEPS, 3);
  return Object.assign(texture, { colorSpace: SRGBColorSpace, magFilter: LinearFilter, minFilter: LinearFilter, needsUpdate: true });
}

/** Files are coloured for a dark or grey viewport. Black faces would show no shape, and white lines would not show at all. */
export function legible(color: number | undefined, kind: Shape['kind']): number {
  const { h, s, l } = new Color(color ?? 0).getHSL({ h: 0, s: 0, l: 0 }, SRGBColorSpace);
  if (l < 0.1 || l > 0.95) return COLORS[kind];
  const [saturation, lightness] = kind === 'faces' ? [0.55 * s, Math.min(0.75, Math.max(0.6, l))] : [s, Math.min(0.38, l)];
  return new Color().setHSL(h, saturation, lightness, SRGBColorSpace).getHex();
}

export interface Paint {
  kind: Shape['kind'] | 'outline';
  /** Or its points' own colours, or the deviation's. */
  color: number | 'own' | 'deviation';
  opacity?: number;
  flat?: boolean;
  /** Of faces: stripes that follow the normal. */
  zebra?: boolean;
  /** Of lines and points, in pixels. */
  width?: number;
  /** Of things in the same place, the greatest depth lies behind. */
  depth?: number;
  /** Of points: how far they are drawn in front of where they are, as a share of the model's size. */
  lift?: number;
}

const RAMP_TEXTURE = rampTexture();
const materials = new Map<string, Material>();

/** Round points, lifted so that those just under a surface still show. The depth runs from −1 to 1 over twice the model's size. */
function rounded(material: PointsMaterial, lift: number): PointsMaterial {
  material.customProgramCacheKey = () => `rounded ${lift}`;
  material.onBeforeCompile = (shader) => {
    shader.vertexShader = shader.vertexShader.replace(/}\s*$/, `gl_Position.z = max(-0.999, gl_Position.z - ${lift.toFixed(6)}); }`);
    shader.fragmentShader = shader.fragmentShader.replace(/}\s*$/, 'if (length(gl_PointCoord - 0.5) > 0.5) discard; }');
  };
  return material;
}

/** Stripes of equal angle between the normal and an axis that is fixed to the view. They fade where they are finer than a pixel. */
function striped(material: MeshPhongMaterial): MeshPhongMaterial {
  material.customProgramCacheKey = () => 'zebra';
  material.onBeforeCompile = (shader) => {
    const stripes = `float phase = 36.0 * asin(clamp(dot(normal, normalize(vec3(0.35, 0.9, 0.25))), -1.0, 1.0));
      gl_FragColor.rgb *= 0.62 + 0.38 * clamp(sin(phase) / max(fwidth(phase), 1e-3), -1.0, 1.0); }`;
    shader.fragmentShader = shader.fragmentShader.replace(/}\s*$/, stripes);
  };
  return material;
}

function makeMaterial({ kind, color, opacity = 1, flat = false, zebra = false, width = 2, depth = 0, lift = 0 }: Paint): Material {
  const own = typeof color !== 'number';
  const common = { color: own ? 0xffffff : color, vertexColors: own, opacity, transparent: opacity < 1, depthWrite: opacity === 1 };
  if (kind === 'outline') return new LineBasicMaterial(common);
  if (kind === 'lines') return new LineMaterial({ ...common, linewidth: width, side: DoubleSide });
  if (kind === 'points') return rounded(new PointsMaterial({ ...common, size: width, sizeAttenuation: false }), lift);
  const material = new MeshPhongMaterial({
    ...common,
    ...(color === 'deviation' && { vertexColors: false, map: RAMP_TEXTURE }),
    side: DoubleSide,
    flatShading: flat,
    specular: 0x151515,
    shininess: 40,
    polygonOffset: true,
    polygonOffsetFactor: 2 + depth,
    polygonOffsetUnits: 2 + depth,
  });
  return zebra ? striped(material) : material;
}

export function materialFor(paint: Paint): Material {
  const key = JSON.stringify(paint);
  if (!materials.has(key)) materials.set(key, makeMaterial(paint));
  return materials.get(key)!;
}
