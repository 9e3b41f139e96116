/** Colours, layers and visibility. */
import type { Color } from '../../../geometry/types.js';
import type { Model, ModelObject } from '../../../model/model.js';
import { hiddenIn } from '../../../model/drawings.js';
import { encodeReal, encodeString } from '../syntax/text.js';
import { list, type Entities, type Ref } from './entities.js';

/** Only what has a style can be hidden. */
const GREY: Color = [160, 160, 160];

export class StyleWriter {
  private readonly styles = new Map<string, Ref>();
  private readonly styled: Ref[] = [];
  private readonly hidden: Ref[] = [];
  private readonly layers = new Map<string, Ref[]>();
  private readonly layerColors: Map<string | undefined, Color | undefined>;
  private readonly isHidden: (object: ModelObject) => boolean;

  constructor(
    model: Model,
    private readonly entities: Entities,
  ) {
    this.layerColors = new Map(model.layers?.map(({ path, color }) => [path, color]));
    this.isHidden = hiddenIn(model);
  }

  /** STEP's layers have no colour, so an object takes its layer's as its own. `faces` are those of a Brep, in order. */
  add(object: ModelObject, items: readonly Ref[], faces?: readonly Ref[]): void {
    const { geometry, layer, opacity } = object;
    const isHidden = this.isHidden(object);
    const color = object.color ?? this.layerColors.get(layer) ?? (isHidden || opacity !== undefined ? GREY : undefined);
    for (const item of items) {
      if (layer) (this.layers.get(layer) ?? this.layers.set(layer, []).get(layer)!).push(item);
      if (color) this.styled.push(this.entities.add('STYLED_ITEM', "''", `(${this.style(color, !!faces, opacity)})`, item));
      if (isHidden) this.hidden.push(this.styled.at(-1)!);
    }
    if (geometry.type !== 'brep') return;
    geometry.faces.forEach((face, i) => {
      if (face.color) this.styled.push(this.entities.add('STYLED_ITEM', "''", `(${this.style(face.color, true, opacity)})`, faces![i]));
    });
  }

  finish(context: Ref): void {
    const { entities, styled, hidden } = this;
    if (styled.length) entities.add('MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION', "''", list(styled), context);
    if (hidden.length) entities.add('INVISIBILITY', list(hidden));
    for (const [path, items] of this.layers) entities.add('PRESENTATION_LAYER_ASSIGNMENT', encodeString(path), "''", list(items));
  }

  private style(color: Color, isSurface: boolean, opacity = 1): Ref {
    const [key, { entities }] = [String([color, isSurface, opacity]), this];
    if (this.styles.has(key)) return this.styles.get(key)!;
    const colour = entities.add('COLOUR_RGB', "''", ...color.map((value) => encodeReal(value / 255)));
    let style: Ref;
    if (isSurface) {
      const fill = entities.add('FILL_AREA_STYLE', "''", `(${entities.add('FILL_AREA_STYLE_COLOUR', "''", colour)})`);
      const elements = [entities.add('SURFACE_STYLE_FILL_AREA', fill)];
      if (opacity < 1) {
        const transparent = entities.add('SURFACE_STYLE_TRANSPARENT', encodeReal(1 - opacity));
        elements.push(entities.add('SURFACE_STYLE_RENDERING_WITH_PROPERTIES', '.NORMAL_SHADING.', colour, `(${transparent})`));
      }
      style = entities.add('SURFACE_STYLE_USAGE', '.BOTH.', entities.add('SURFACE_SIDE_STYLE', "''", list(elements)));
    } else {
      const font = entities.add('DRAUGHTING_PRE_DEFINED_CURVE_FONT', "'continuous'");
      style = entities.add('CURVE_STYLE', "''", font, 'POSITIVE_LENGTH_MEASURE(0.1)', colour);
    }
    return this.styles.set(key, entities.add('PRESENTATION_STYLE_ASSIGNMENT', `(${style})`)).get(key)!;
  }
}
