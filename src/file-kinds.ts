/** The model formats, by the extensions of their files. This loads with `--help`. */
const KINDS = {
  '3dm': '3dm',
  step: 'step',
  stp: 'step',
  iges: 'iges',
  igs: 'iges',
  dxf: 'dxf',
  glb: 'gltf',
  gltf: 'gltf',
  json: 'json',
} as const;

export type Extension = keyof typeof KINDS;
export type FileKind = (typeof KINDS)[Extension];

/** Those whose files are patched entity by entity, and which hold circles with no weights. */
const EXCHANGE_NAMES: Partial<Record<FileKind, string>> = { step: 'STEP', iges: 'IGES', dxf: 'DXF' };

export const EXTENSIONS = Object.keys(KINDS) as Extension[];

/** For messages. */
export const MODEL_FILES = '.3dm, .step, .igs, .dxf, .glb, .gltf or .json';

/** The extension may have its dot, and be in any letter case. */
export function kindOf(extension: string | undefined): FileKind | undefined {
  const key = extension?.toLowerCase().replace(/^\./, '') ?? '';
  return Object.hasOwn(KINDS, key) ? KINDS[key as Extension] : undefined;
}

/** Undefined unless it is an exchange format. */
export const exchangeName = (kind: FileKind | undefined): string | undefined => kind && EXCHANGE_NAMES[kind];
