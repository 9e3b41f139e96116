/** The jobs that are left to McNeel's rhino3dm: judging validity, converting between versions, and Extrusions and SubD. */
/* eslint-disable @typescript-eslint/no-explicit-any -- the package's declarations do not match its WebAssembly */
import { createRequire } from 'node:module';
import { InputError } from '../../errors.js';
import { archiveVersion } from './archive.js';
import { damage } from './chunk-reader.js';
import type { Dialect } from './stored-object.js';

export const NEWEST_VERSION = 8;
/** A WebAssembly heap never shrinks and rhino3dm leaks, so the module is replaced once it has been given this many bytes. */
const BYTES_PER_MODULE = 100e6;
/** A SubD's display mesh is subdivided until it has about this many faces. */
const DISPLAY_FACES = 2000;

let current: Promise<OpenNurbs> | undefined;

/** Loads the WebAssembly on first use. */
export function loadOpenNurbs(): Promise<OpenNurbs> {
  const quiet = { print: (): void => {}, printErr: (): void => {} };
  const load = (): Promise<unknown> => createRequire(import.meta.url)('rhino3dm')(quiet);
  return (current ??= load().then((rhino) => new OpenNurbs(rhino)));
}

export const fromBase64 = (text: string): Uint8Array => Buffer.from(text, 'base64');
export const toBase64 = ({ buffer, byteOffset, length }: Uint8Array): string => Buffer.from(buffer, byteOffset, length).toString('base64');

/** One object's chunk, with the versions that it is laid out for. */
export interface Encoded extends Dialect {
  readonly bytes: Uint8Array;
}

type Own = <T>(handle: T) => T;

export class OpenNurbs {
  private given = 0;
  private readonly rhino: any;

  constructor(rhino: unknown) {
    this.rhino = rhino;
  }

  /** Runs a job, and then deletes every handle that the job passed to `own`. */
  private run<T>(size: number, job: (own: Own) => T): T {
    const handles: any[] = [];
    const releaseAll = (): void => handles.reverse().filter(Boolean).forEach(release);
    if ((this.given += size) > BYTES_PER_MODULE) current = undefined;
    try {
      const result = job((handle) => (handles.push(handle), handle));
      releaseAll();
      return result;
    } catch (error) {
      if (error instanceof InputError) {
        releaseAll();
        throw error;
      }
      // The heap cannot be trusted after a trap or a C++ exception.
      current = undefined;
      throw new InputError('openNURBS gave up on it: it is damaged, or too large for the 2 GB that openNURBS has');
    }
  }

  private openFile(bytes: Uint8Array, own: Own): any {
    const file = own(this.rhino.File3dm.fromByteArray(bytes));
    if (file) return file;
    const version = archiveVersion(bytes) / 10;
    if (version <= NEWEST_VERSION) throw damage('openNURBS finds a wrong checksum or a part that it cannot read');
    throw new InputError(`it is a Rhino ${version} file that this openNURBS cannot read: save it for Rhino ${NEWEST_VERSION}`);
  }

  private save(file: any, version: number, own: Own): Uint8Array {
    const options = own(new this.rhino.File3dmWriteOptions());
    options.version = version;
    return file.toByteArrayOptions(options);
  }

  private decode({ archive3dm, opennurbs, bytes }: Encoded): any {
    const object = this.rhino.CommonObject.decode({ version: 10000, archive3dm, opennurbs: opennurbs | 0, data: toBase64(bytes) });
    if (!object) throw new InputError('openNURBS cannot read it');
    return object;
  }

  private withObject<T>(encoded: Encoded, job: (object: any, own: Own) => T): T {
    return this.run(encoded.bytes.length, (own) => job(own(this.decode(encoded)), own));
  }

  /** Throws unless openNURBS reads the whole file. */
  demandReadable(bytes: Uint8Array): void {
    this.run(bytes.length, (own) => this.openFile(bytes, own));
  }

  /** The file as Rhino `version` would have it. */
  convertFile(bytes: Uint8Array, version: number): Uint8Array {
    return this.run(bytes.length, (own) => this.save(this.openFile(bytes, own), version, own));
  }

  emptyFile(version: number): Uint8Array {
    return this.run(0, (own) => this.save(own(new this.rhino.File3dm()), version, own));
  }

  /** What rhino3dm lays single objects out for. */
  ownDialect(): Dialect {
    const { archive3dm, opennurbs } = this.run(0, (own) => encode(own(new this.rhino.Point([0, 0, 0]))));
    return { archive3dm, opennurbs };
  }

  /** Why openNURBS calls the object invalid, if it does. */
  defectOf(encoded: Encoded): string | undefined {
    return this.withObject(encoded, (object) => {
      if (object.isValid) return undefined;
      const [, log] = object.isValidWithLog;
      return (
        String(log ?? '')
          .trim()
          .split('\n')
          .slice(0, 2)
          .join(' ')
          .replace(/\s+/g, ' ') || 'openNURBS calls it invalid'
      );
    });
  }

  /** An object of any version in the layout of version 6. */
  modernize(encoded: Encoded): Encoded {
    return this.withObject(encoded, encode);
  }

  extrusionToBrep(encoded: Encoded): Encoded {
    return this.withObject(encoded, (extrusion, own) => {
      const brep = own(extrusion.toBrep(true));
      if (!brep) throw new InputError('openNURBS cannot turn this extrusion into a Brep');
      return encode(brep);
    });
  }

  extrusionHasMesh(encoded: Encoded): boolean {
    return this.withObject(encoded, (extrusion, own) => !!own(extrusion.getMesh(this.rhino.MeshType.Any)));
  }

  /** A file of Rhino `version` that holds only the extrusion, with this render mesh. */
  meshedExtrusionFile(encoded: Encoded, mesh: Encoded, version: number): Uint8Array {
    return this.withObject(encoded, (extrusion, own) => {
      // The extrusion frees the mesh, so deleting its handle would free it twice.
      extrusion.setMesh(this.decode(mesh), this.rhino.MeshType.Render);
      const file = own(new this.rhino.File3dm());
      own(file.objects()).add(extrusion, null);
      return this.save(file, version, own);
    });
  }

  /** The control net of a SubD, subdivided a little. */
  subdToMesh(encoded: Encoded, mostLevels = 3): Encoded | undefined {
    return this.withObject(encoded, (subd, own) => {
      const levels = Math.min(mostLevels, Math.floor(Math.log2(DISPLAY_FACES / Math.max(1, subd.faceCount)) / 2));
      if (levels > 0) subd.subdivide(levels);
      const mesh = own(this.rhino.Mesh.createFromSubDControlNet(subd, false));
      return mesh ? encode(mesh) : undefined;
    });
  }
}

/** Tables have a `delete` of their own, which deletes an entry. The handle's is at the root of the prototypes. */
function release(handle: any): void {
  let root = handle;
  while (Object.getPrototypeOf(root) !== Object.prototype) root = Object.getPrototypeOf(root);
  root.delete.call(handle);
}

function encode(object: any): Encoded {
  const { archive3dm, opennurbs, data } = object.encode();
  return { archive3dm, opennurbs: opennurbs >>> 0, bytes: fromBase64(data) };
}
