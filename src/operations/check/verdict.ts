/** From what was seen, and what was not, to the verdict and its line. */
import type { Characteristic, CheckReport, Coverage } from '../../model/check-report.js';
import { plural } from '../../model/wording.js';

/** What a check has to say, in order of weight. */
export class Findings {
  /** What could hide a fault, and so forbids a pass: of the characteristics given, or of all. */
  readonly doubts: { text: string; of?: ReadonlySet<unknown> }[] = [];
  /** What a pass does not cover. */
  readonly caveats: string[] = [];
  readonly notes: string[] = [];

  doubt(text: string, of?: ReadonlySet<unknown>): void {
    this.doubts.push({ text, of });
  }

  /** The characteristic with its verdict. `key` is what doubts know it by. */
  settle(seen: Omit<Characteristic, 'verdict' | 'pass'>, key?: unknown): Characteristic {
    const reason = seen.reason ?? this.doubts.find(({ of }) => !of || of.has(key))?.text;
    const verdict = !reason ? 'pass' : seen.outside ? 'fail' : 'undecided';
    return { ...seen, verdict, pass: !reason, ...(reason && { reason }) };
  }
}

export const describeCoverage = ({ measured, banded, of }: Omit<Coverage, 'unmeasured'>): string => `on ${measured} of ${banded} ${of}`;

export function conclude(
  characteristics: readonly Characteristic[],
  { points, coverage, fit }: Pick<CheckReport, 'points' | 'coverage' | 'fit'>,
  { doubts, caveats }: Findings,
): Pick<CheckReport, 'verdict' | 'pass' | 'summary' | 'caveats'> {
  const verdict = (['fail', 'undecided'] as const).find((word) => characteristics.some((one) => one.verdict === word)) ?? 'pass';
  const { total, sampled, outliers, overhanging, unbanded } = points;
  const aside = [outliers && plural(outliers, 'outlier'), overhanging && plural(overhanging, 'overhanging point')].filter(Boolean);
  const summary = [
    coverage ? `${verdict}${verdict === 'pass' ? '' : ', measured'} ${describeCoverage(coverage)}` : verdict,
    sampled === total && 'sampled',
    fit === 'least-squares' ? 'by a least-squares fit' : fit && coverage && 'after a best fit',
    aside.length && `with ${aside.join(' and ')} set aside`,
    unbanded && `${plural(unbanded, 'point')} not judged`,
  ];
  return {
    verdict,
    pass: verdict === 'pass',
    summary: summary.filter(Boolean).join(', '),
    caveats: [...new Set([...doubts.map(({ text }) => text), ...caveats])],
  };
}
