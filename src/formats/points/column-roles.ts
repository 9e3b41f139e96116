/** What a column holds, by the words of its name other than the axis and the unit. */
export type Role = 'measured' | 'plain' | 'unknown' | 'nominal' | 'deviation' | 'direction' | 'other';

/** The first that matches a word decides: `X meas dev` is a deviation. */
const WORDS: [Role, RegExp][] = [
  ['other', /^(tol\w*|[ul]tol|upper|lower|[ul]sl|sigma|std\w*|sd|unc\w*|variance|rot\w*|angle|pixel|px|scanner|sensor|camera)$|公差/],
  ['direction', /^(n|norm|normal[es]?|vec|vector|vektor|dir|direction|richtung|approach)$|法向|法线|矢量/],
  ['deviation', /^(d|δ|dn|dist|distances?|gap|dev\w*|delta|diff\w*|err|error|abw\w*|[eé]cart|resid\w*)$|偏差|误差/],
  ['nominal', /^(nom|noml|nominal\w*|theo\w*|target|targ|soll\w*|cad|design|ref|reference)$|理论|名义|设计|标称/],
  ['measured', /^(meas\w*|act|actl|actual\w*|ist|istwert|gemessen|messwert|mesur\w*|medido)$|实测|测量|实际/],
];
const FILLER = /^(coord\w*|koord\w*|pos|position|val|value|point|pt|axis|坐标值?|轴|值)$/;

export function roleOf(words: readonly string[]): Role {
  const role = WORDS.find(([, pattern]) => words.some((word) => pattern.test(word)))?.[0];
  return role ?? (words.every((word) => FILLER.test(word)) ? 'plain' : 'unknown');
}
