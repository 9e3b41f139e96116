import type { Model } from '../model/model.js';

export interface ReadOptions {
  /** Reads a file that lies beside the one being read, by its relative path. Without it, such files are refused. */
  readBeside?: (path: string) => Promise<Uint8Array>;
  /** False leaves an exchange file's faces untrimmed, which is far quicker. The model then serves only to inspect, patch or verify that file. */
  trim?: boolean;
}

export interface WriteOptions {
  /** The .3dm archive version, 5 to 8. By default it is the input's, and at least 5. */
  rhinoVersion?: number;
  /** How far the meshes that a glTF file shows may be from the true surfaces, in the model's units. */
  chordTolerance?: number;
}

/** One self-contained file. */
export interface Written {
  bytes: Uint8Array;
  /** What could not be kept. */
  notes: string[];
}

export interface Format {
  read(bytes: Uint8Array, options: ReadOptions): Promise<Model>;
  /** `name` is the file's, with no folder and no extension. */
  write(model: Model, options: WriteOptions, name: string): Promise<Written>;
}
