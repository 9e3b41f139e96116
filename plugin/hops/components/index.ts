/** The components. Each makes a small model of its inputs and calls an operation. */
import type { Component } from '../component.js';
import { Refusal } from '../refusal.js';
import { annotateComponent } from './annotate.js';
import { checkComponent } from './check.js';
import { encloseComponent } from './enclose.js';
import { fillComponent } from './fill.js';
import { holesComponent } from './holes.js';
import { reduceComponent } from './reduce.js';
import { verifyComponent } from './verify.js';

export const COMPONENTS: readonly Component[] = [
  reduceComponent,
  verifyComponent,
  encloseComponent,
  fillComponent,
  annotateComponent,
  checkComponent,
  holesComponent,
];

/** In any letter case, and with or without the `.gh` that Compute clients are used to. */
export function componentNamed(name: string): Component {
  const wanted = name
    .trim()
    .toLowerCase()
    .replace(/^\/|\.ghx?$/g, '');
  const found = COMPONENTS.find((candidate) => candidate.name === wanted);
  if (!found) {
    throw new Refusal(
      404,
      `there is no component ${JSON.stringify(name.slice(0, 40))}: use ${COMPONENTS.map((each) => each.name).join(', ')}`,
    );
  }
  return found;
}
