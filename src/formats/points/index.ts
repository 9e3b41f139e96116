/** Bytes → measured points, by a file's extension. */
import { MODEL_FILES } from '../../file-kinds.js';
import { InputError, located } from '../../errors.js';
import { pointsOfModel, refuseTooManyPoints, type MeasuredPoints } from '../../model/measured.js';
import type { ReadOptions } from '../format.js';
import { extensionOf, isModelFile, readModel, refuseBadSize } from '../index.js';
import type { TableOptions } from './layout.js';
import { readPly } from './ply.js';
import { readStl } from './stl.js';
import { readTable } from './table.js';

export { writeDeviations } from './deviations.js';

export type PointsOptions = TableOptions & ReadOptions;

const TABLES = ['csv', 'tsv', 'txt', 'dat'];

/** In these the first three numbers of a row are the point. */
const POINT_TABLES = ['xyz', 'asc', 'pts'];

function readPlain(bytes: Uint8Array, extension: string, options: TableOptions): MeasuredPoints {
  refuseBadSize(bytes.length);
  if (extension === 'ply') return readPly(bytes);
  return extension === 'stl' ? readStl(bytes) : readTable(bytes, options, POINT_TABLES.includes(extension));
}

/** Reads a table, a PLY, STL or OBJ file, or a model. `fileName` gives the format, and names the file in errors. */
export async function readPoints(bytes: Uint8Array, fileName: string, options: PointsOptions = {}): Promise<MeasuredPoints> {
  const extension = extensionOf(fileName);
  const isTable = [...TABLES, ...POINT_TABLES].includes(extension);
  const model = isModelFile(fileName) || extension === 'obj' ? await readModel(bytes, fileName, options) : undefined;
  try {
    if (!model && !isTable && extension !== 'ply' && extension !== 'stl') {
      throw new InputError(
        `measured points are read from .${[...TABLES, ...POINT_TABLES].join(', .')}, .ply, .stl, .obj, ${MODEL_FILES} files`,
      );
    }
    if (!isTable && (options.columns || options.decimal)) {
      throw new InputError('--columns and --decimal are for tables, and this is not one');
    }
    if (options.decimal !== undefined && !['point', 'comma'].includes(options.decimal)) {
      throw new InputError('the decimal mark must be point or comma');
    }
    const measured = model ? pointsOfModel(model) : readPlain(bytes, extension, options);
    if (!measured.points.length && !measured.model) throw new InputError('it has no points');
    refuseTooManyPoints(measured.points.length / 3);
    return { ...measured, file: fileName };
  } catch (error) {
    throw located(fileName, error);
  }
}
