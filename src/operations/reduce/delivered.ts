/** Carries a reduction's proof on to the file that was written, where the format changed the geometry's form. */
import { exchangeName } from '../../file-kinds.js';
import { linksOf } from '../../geometry/chain.js';
import { isCurve } from '../../geometry/domain.js';
import { type Model, storedOf } from '../../model/model.js';
import { formatAngle } from '../../model/wording.js';
import { sumOf } from '../../proof/bound.js';
import { meetsTarget } from '../../reduction/target.js';
import { angleCaveats, type AngleFields, type AngleOptions } from '../shared/angle.js';
import { verify } from '../verify/index.js';
import type { ReduceReport, ReduceRow } from './index.js';

/** The row's angle, as the file holds it. One that the reduction did not reach stays missed. */
function angleAsWritten({ angle, angleReason, leftOut, ...row }: ReduceRow, written: AngleFields, limit: number | undefined): ReduceRow {
  if (angle === undefined) return { ...row, ...(angleReason && { angleReason }) };
  if (written.angle! <= limit!) return { ...row, angle: written.angle, ...(written.leftOut && { leftOut: written.leftOut }) };
  return { ...row, angleReason: `as written, ${written.angleReason ?? `it may have turned by ${formatAngle(written.angle ?? Infinity)}`}` };
}

/**
 * `written` is the file, as read back, and `angle` the option that the reduction had. Each bound then holds for the file, and an
 * object that it does not hold to the target fails.
 */
export async function proveDelivered(
  source: Model,
  written: Model,
  report: ReduceReport,
  angle?: AngleOptions['angle'],
): Promise<ReduceReport> {
  const verified = (await verify(source, written, { tolerance: report.tolerance, angle: report.angle ? angle : false })).report.objects;
  const proofs = new Map(verified.flatMap((row) => (row.added ? [] : [[row.id, row]])));
  const missing = new Set(
    written.objects.flatMap((object) => {
      const stored = storedOf(written, object);
      return stored?.splines.some(({ geometry }) => !meetsTarget(geometry, report)) ? [stored.source?.id] : [];
    }),
  );
  const unchained = new Set(
    written.objects.flatMap((object) => {
      const [{ geometry, id }, stored] = [object, storedOf(written, object)];
      return isCurve(geometry) && !linksOf(geometry) ? (stored?.source?.id ?? id) : [];
    }),
  );
  const rows = report.objects.map((given): ReduceRow => {
    const proof = proofs.get(given.id);
    const [{ status, reason, bound }, row] = [
      proof ?? ({} as Partial<ReduceRow>),
      proof ? { ...angleAsWritten(given, proof, report.angle), ...(proof.hausdorff && { hausdorff: true }) } : given,
    ];
    if (row.status === 'failed' || (row.status === 'skipped' && status !== 'failed')) return row;
    if (status === 'skipped') return row.bound === undefined ? row : { id: row.id, name: row.name, type: row.type, status, reason };
    if (status === 'failed') return { ...row, status, bound: undefined, angleReason: undefined, reason: `as written, ${reason}` };
    if (row.pieces && unchained.has(row.id)) {
      const cause = 'as written, it is a spline, since the format has no other form for arcs that part or leave their plane';
      return { ...row, status: row.status === 'reduced' ? 'failed' : 'skipped', reason: cause, pieces: undefined };
    }
    if (missing.has(row.id)) return { ...row, status: 'failed', reason: 'as written, a spline of it misses the target' };
    if (bound === undefined || bound <= (row.bound ?? 0)) return row;
    return { ...row, bound, ...(row.totalBound && { totalBound: sumOf(row.totalBound, bound - (row.bound ?? 0)) }) };
  });
  // What only the file has, or what is wrong with it as a whole, has no row yet.
  const known = new Set(rows.map(({ id }) => id));
  const faults = verified.filter(({ id, status, added }) => status === 'failed' && (added || !known.has(id)));
  const objects: ReduceRow[] = [
    ...rows,
    ...faults.map(({ id, name, type, status, reason }) => ({ id, name, type, status, reason: `as written, ${reason}` })),
  ];
  const notes = [
    ...report.notes,
    `The ${exchangeName(written.origin?.format) ?? 'written'} file was read back, and the bounds are proved on what it holds.`,
  ];
  const outdated = angleCaveats(report.objects, report.units);
  const caveats = [...(report.caveats ?? []).filter((caveat) => !outdated.includes(caveat)), ...angleCaveats(objects, report.units)];
  return {
    ...report,
    pass: objects.every(({ status }) => status !== 'failed'),
    objects,
    caveats: caveats.length ? caveats : undefined,
    notes,
  };
}
