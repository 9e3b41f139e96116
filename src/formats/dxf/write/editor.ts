/** Changes to a DXF file, in its own version and form. All other bytes stay. */
import { applyEdits, type Edit } from '../../exchange/patching.js';
import type { Entity } from '../syntax/entity.js';
import type { DxfFile, Group } from '../syntax/file.js';
import { headerNumber, versionOf, type Sections } from '../syntax/sections.js';
import type { Shape } from './curves.js';

/** The codes that give a curve its shape. The others, such as its handle, layer and colour, are common to all entities. */
const isShape = (code: number): boolean =>
  (code >= 10 && code < 60 && code !== 48) || code === 66 || (code >= 70 && code < 92) || (code >= 210 && code <= 230);

export const handleText = (handle: number | bigint): string => handle.toString(16).toUpperCase();

export class Editor {
  readonly edits: Edit[] = [];
  /** If the file states none, R2000 where it has subclass markers, and otherwise R12. */
  readonly version: number;
  private readonly hasMarkers: boolean;
  private lastHandle?: bigint;

  constructor(
    readonly file: DxfFile,
    readonly sections: Sections,
  ) {
    this.hasMarkers = file.scan.codes.includes(100);
    this.version = versionOf(sections) ?? (this.hasMarkers ? 1015 : 1009);
  }

  get isOld(): boolean {
    return this.version < 1014;
  }

  /** In place of the groups from `start` up to `end`. */
  put(start: number, end: number, ...parts: (Buffer | readonly Group[])[]): void {
    const { starts } = this.file.scan;
    this.edits.push({ start: starts[start], end: starts[end], bytes: this.join(parts) });
  }

  join(parts: readonly (Buffer | readonly Group[])[]): Buffer {
    const kept = (groups: readonly Group[]): readonly Group[] => (this.hasMarkers ? groups : groups.filter(([code]) => code !== 100));
    return Buffer.concat(parts.map((part) => (Buffer.isBuffer(part) ? part : this.file.encode(kept(part)))));
  }

  /** One that nothing in the file has. */
  newHandle(): string {
    const { file } = this;
    if (this.lastHandle === undefined) {
      // The header's seed has this code too.
      this.lastHandle = 0n;
      for (let index = 0; index < file.scan.size; index++) {
        const digits = (file.code(index) === 5 || file.code(index) === 105) && /^[\dA-F]{1,16}$/.exec(file.word(index))?.[0];
        if (digits && BigInt(`0x${digits}`) > this.lastHandle) this.lastHandle = BigInt(`0x${digits}`);
      }
    }
    return handleText(++this.lastHandle);
  }

  /** The groups that a new entity or table entry begins with. */
  opening(type: string, handle: string | undefined, owner: string | undefined): Group[] {
    const groups: [number, string | undefined][] = [
      [0, type],
      [5, handle],
      [330, this.version > 1009 ? owner : undefined],
    ];
    return groups.filter((group): group is [number, string] => group[1] !== undefined);
  }

  /** What follows a POLYLINE. */
  followers({ vertices }: Shape, owner: string | undefined, common: readonly Group[]): Group[] {
    const hasHandles = owner !== undefined && headerNumber(this.sections, '$HANDLING') !== 0;
    const entity = (type: string, groups: readonly Group[]): Group[] => [
      ...this.opening(type, hasHandles ? this.newHandle() : undefined, owner),
      [100, 'AcDbEntity'],
      ...common,
      ...groups,
    ];
    return vertices ? [...vertices.flatMap((groups) => entity('VERTEX', groups)), ...entity('SEQEND', [])] : [];
  }

  /** It keeps its handle, its owner, its reactors, its layer and looks, and its extended data. */
  reshape(entity: Entity, shape: Shape): void {
    const [{ file }, fields] = [this, entity.fields()];
    const own = new Set(fields.where((code, index) => isShape(code) || (code === 100 && file.word(index) !== 'ACDBENTITY')).indices);
    const kept: Buffer[] = [];
    let index = entity.start + 1;
    for (; index < entity.ownEnd && file.code(index) < 1000; index++) if (!own.has(index)) kept.push(file.slice(index, index + 1));
    const common: Group[] = [...(fields.number(67) ? [[67, 1] as const] : []), [8, fields.text(8) || '0']];
    const followers = this.followers(shape, fields.text(5), common);
    this.put(entity.start, entity.end, [[0, shape.type]], Buffer.concat(kept), shape.groups, file.slice(index, entity.ownEnd), followers);
  }

  finish(): Uint8Array {
    const seed = this.sections.header.get('$HANDSEED')?.find(5);
    if (seed !== undefined && this.lastHandle !== undefined) this.put(seed, seed + 1, [[5, this.newHandle()]]);
    return applyEdits(this.file.bytes, this.edits);
  }
}
