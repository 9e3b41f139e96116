/** An Extrusion has one render mesh for all of it, where a Brep has one a face. Viewers show nothing without them. */
import type { Brep } from '../../geometry/types.js';
import { defaultChordTolerance, joinMeshes, tessellateBrep } from '../../mesh/index.js';
import { TABLE, parseArchive, recordsOf } from './archive.js';
import { encodedAs, type Session } from './geometry-reader.js';
import { writeMesh } from './mesh.js';
import { readObjectRecord } from './object-record.js';
import { NEWEST_VERSION, type Encoded } from './opennurbs.js';

/** The extrusion with the meshes of its Brep's faces, unless it has a mesh of its own. */
export function extrusionWithMeshes(extrusion: Encoded, { faces }: Brep, { openNurbs, dialect }: Session): Uint8Array {
  if (openNurbs.extrusionHasMesh(extrusion)) return extrusion.bytes;
  const mesh = encodedAs(dialect, writeMesh(joinMeshes(faces.flatMap((face) => face.mesh ?? [])), dialect));
  const file = openNurbs.meshedExtrusionFile(extrusion, mesh, Math.min(dialect.archive3dm / 10, NEWEST_VERSION));
  return readObjectRecord(recordsOf(parseArchive(file), TABLE.objects)[0]).stored.whole;
}

/** The Brep that takes an extrusion's place, with new render meshes if the extrusion had one. */
export function keepMeshed(brep: Brep, extrusion: Encoded, { openNurbs, notes }: Session): Brep {
  if (brep.faces.every(({ mesh }) => mesh) || !openNurbs.extrusionHasMesh(extrusion)) return brep;
  const { meshes, failures } = tessellateBrep(brep, { chordTolerance: defaultChordTolerance(brep) });
  if (failures.length) notes.add('An extrusion became a Brep, and some of its faces are left without a render mesh.');
  const made = new Map(meshes.map((mesh) => [mesh.face, mesh]));
  return { ...brep, faces: brep.faces.map((face, i) => ({ ...face, mesh: face.mesh ?? made.get(i) })) };
}
