/** Curves and surfaces → stored objects of the class that has the same parametrisation. */
import { flattenPolyCurve } from '../../geometry/spline/curve-part.js';
import { curveDomain } from '../../geometry/domain.js';
import { curvePoint } from '../../geometry/evaluate.js';
import type { Arc, Curve, Freeform, Net, PolyCurve, Revolution, SumSurface } from '../../geometry/types.js';
import { cross, dot } from '../../geometry/vector.js';
import { NO_BOX, type ChunkWriter } from './chunk-writer.js';
import { storedForms } from './freeform-reader.js';
import { netRecord, storableNet } from './net-record.js';
import { writeNurbsCurve, writeNurbsSurface, type Dimension } from './nurbs.js';
import { replaceUserText, writeStored, type Dialect } from './stored-object.js';

export function writePlane(writer: ChunkWriter, { centre, xAxis, yAxis }: Pick<Arc, 'centre' | 'xAxis' | 'yAxis'>): ChunkWriter {
  const normal = cross(xAxis, yAxis);
  return writer.doubles(centre, xAxis, yAxis, normal, normal, [-dot(normal, centre)]);
}

function writeNet(net: Net, dialect: Dialect, dimension: Dimension): Uint8Array {
  const stored = storableNet(net);
  const userData = replaceUserText([], netRecord(net), dialect);
  return stored.type === 'curve'
    ? writeStored('NurbsCurve', (writer) => writeNurbsCurve(writer, stored, dimension), userData)
    : writeStored('NurbsSurface', (writer) => writeNurbsSurface(writer, stored), userData);
}

function writeArc(arc: Arc, dimension: Dimension): Uint8Array {
  // Three points of the circle, which only Rhino 1 reads.
  const points = [0, 0.5, 1].map((t) => curvePoint({ ...arc, angles: [0, Math.PI], domain: [0, 1] }, t));
  return writeStored('ArcCurve', (writer) =>
    writePlane(writer.byte(0x10), arc)
      .doubles([arc.radius], ...points, arc.angles, arc.domain)
      .int(dimension),
  );
}

function writePolyCurve(curve: PolyCurve, dialect: Dialect, dimension: Dimension): Uint8Array {
  const isWhole = curve.segments.every(({ curve: part, range }) => curveDomain(part).every((t, end) => t === range[end]));
  const { segments, breaks } = isWhole ? curve : flattenPolyCurve(curve);
  return writeStored('PolyCurve', (writer) => {
    writer.byte(0x10).int(segments.length, 0, 0).doubles(NO_BOX).int(breaks.length).doubles(breaks);
    for (const segment of segments) writer.nested(writeFreeform(segment.curve, dialect, dimension));
  });
}

function writeRevolution({ profile, axis, angles, domain, transposed }: Revolution, dialect: Dialect): Uint8Array {
  return writeStored('RevSurface', (writer) =>
    writer
      .byte(0x20)
      .doubles(...axis, angles, domain, NO_BOX)
      .int(Number(transposed))
      .byte(1)
      .nested(writeFreeform(profile, dialect)),
  );
}

function writeSum({ curves, offset }: SumSurface, dialect: Dialect): Uint8Array {
  return writeStored('SumSurface', (writer) =>
    writer.byte(0x10).doubles(offset, NO_BOX).nested(writeFreeform(curves[0], dialect)).nested(writeFreeform(curves[1], dialect)),
  );
}

/** What was read from a .3dm and left alone is written as the bytes that it was. */
export function writeFreeform(freeform: Freeform, dialect: Dialect, dimension: Dimension = 3): Uint8Array {
  const stored = storedForms.get(freeform);
  if (stored?.dimension === dimension) return stored.bytes;
  switch (freeform.type) {
    case 'arc':
      return writeArc(freeform, dimension);
    case 'polycurve':
      return writePolyCurve(freeform, dialect, dimension);
    case 'revolution':
      return writeRevolution(freeform, dialect);
    case 'sum':
      return writeSum(freeform, dialect);
    default:
      return writeNet(freeform, dialect, dimension);
  }
}

/** openNURBS allows no polycurve within a polycurve in a Brep. */
export function writeBrepCurve(curve: Curve, dialect: Dialect, dimension: Dimension): Uint8Array {
  const isNested = curve.type === 'polycurve' && curve.segments.some((segment) => segment.curve.type === 'polycurve');
  return writeFreeform(isNested ? flattenPolyCurve(curve) : curve, dialect, dimension);
}
