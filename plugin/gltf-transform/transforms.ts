/** tolband's operations as glTF-Transform transforms. */
import type { Document, Transform } from '@gltf-transform/core';
import { InputError } from '../../src/errors.js';
import { NotInPlace } from '../../src/formats/gltf/kittycad/write.js';
import { readGltf, type GltfOrigin } from '../../src/formats/gltf/read.js';
import { revise } from '../../src/formats/gltf/revise.js';
import { describeObject, type Model } from '../../src/model/model.js';
import type { Outcome, Report } from '../../src/model/report.js';
import { resolvePositiveLength, type Length } from '../../src/model/units.js';
import { annotate as annotateModel, type AnnotateOptions, type AnnotateReport } from '../../src/operations/annotate/index.js';
import { reduce as reduceModel, type ReduceOptions, type ReduceReport } from '../../src/operations/reduce/index.js';
import { applyTo, jsonOf } from './document.js';

/** What every transform takes beside its operation's options. Plain numbers are in the units of the model in the file. */
export interface TransformOptions<R extends Report> {
  /** How far meshes may be from the exact shapes. If it is given, every object is meshed again. */
  chordTolerance?: Length;
  /** Receives the report that the command would print. Without it, an object that fails stops the pipeline. */
  onReport?: (report: R) => void;
}

/** The document's exact objects, solids and meshes, for any function of the library: `verify` and `check` among them. */
export function readDocument(document: Document): Promise<Model> {
  return readGltf(jsonOf(document), async () => document);
}

function transformOf<R extends Report>(
  name: string,
  { chordTolerance, onReport }: TransformOptions<R>,
  operate: (model: Model) => Promise<Outcome<R>>,
): Transform {
  const transform = async (document: Document): Promise<void> => {
    const source = await readDocument(document);
    const { reading } = source.origin as GltfOrigin;
    const chord = chordTolerance === undefined ? undefined : resolvePositiveLength(chordTolerance, source.units, 'the chord tolerance');
    const { model, report } = await operate(source);
    const failed = report.objects.find(({ status }) => status === 'failed');
    if (failed && !onReport) throw new InputError(`${name}: ${describeObject(failed)}: ${failed.reason}`);
    try {
      const revision = revise(model, reading, chord);
      applyTo(document, reading.json, revision);
      report.notes.push(...revision.notes);
    } catch (error) {
      throw error instanceof NotInPlace ? new InputError(`${name}: the result cannot be put in place of the document's own solids`) : error;
    }
    for (const note of report.notes) document.getLogger().info(`${name}: ${note}`);
    onReport?.(report);
  };
  // glTF-Transform knows a transform by its function's name.
  return Object.defineProperty(transform, 'name', { value: name });
}

/**
 * Lowers the degree of the document's exact curves and surfaces within a proved bound, which counts the nodes' transforms.
 *
 * @example
 * await document.transform(reduce({ degree: 3, tolerance: '0.01mm' }), prune());
 */
export function reduce({ chordTolerance, onReport, ...options }: ReduceOptions & TransformOptions<ReduceReport> = {}): Transform {
  return transformOf('reduce', { chordTolerance, onReport }, (model) => reduceModel(model, options));
}

/**
 * Attaches tolerance bands to the document's exact objects or ordinary meshes, and draws them.
 *
 * @example
 * await document.transform(annotate({ profile: '0.2mm', uz: '-0.05mm' }));
 */
export function annotate({ chordTolerance, onReport, ...options }: AnnotateOptions & TransformOptions<AnnotateReport>): Transform {
  return transformOf('annotate', { chordTolerance, onReport }, (model) => annotateModel(model, options));
}
