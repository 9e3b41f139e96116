/** Colours, layers and visibility, which STEP hangs on items from outside. */
import { InputError } from '../../../errors.js';
import type { Color } from '../../../geometry/types.js';
import type { Layer, ModelObject } from '../../../model/model.js';
import type { Entity, StepFile } from '../syntax/file.js';

const STYLED_ITEM = /^(?:OVER_RIDING_)?STYLED_ITEM$/;
const NAMED_COLORS = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'];

type Paint = Pick<ModelObject, 'color' | 'opacity'>;

function colorOf(entity: Entity): Color | undefined {
  if (entity.is('COLOUR_RGB')) return [1, 2, 3].map((field) => Math.round(255 * Math.min(1, Math.max(0, entity.number(field))))) as Color;
  const bits = NAMED_COLORS.indexOf(entity.text(0).toLowerCase());
  return bits < 0 ? undefined : ([1, 2, 4].map((bit) => (bits & bit ? 255 : 0)) as Color);
}

export class Styles {
  readonly layers = new Map<string, Layer>();
  /** The first style that could not be read. */
  fault?: string;
  private readonly styled = new Map<number, Entity>();
  private readonly layerOf = new Map<number, string>();
  private readonly hidden = new Set<number>();
  private readonly paints = new Map<number, Paint>();

  constructor(private readonly file: StepFile) {
    const itemOf = (entity: Entity): number => (entity.is(STYLED_ITEM) ? (entity.optional(2) ?? entity) : entity).index;
    const each = (type: string | RegExp, read: (entity: Entity) => void): void =>
      file.all(type).forEach((entity) => this.leniently(() => read(entity)));
    each(STYLED_ITEM, (entity) => {
      if (!this.styled.has(itemOf(entity)) || entity.is('OVER_RIDING_STYLED_ITEM')) this.styled.set(itemOf(entity), entity);
    });
    each('INVISIBILITY', (entity) => entity.entities(0).forEach((item) => this.hidden.add(itemOf(item))));
    each('PRESENTATION_LAYER_ASSIGNMENT', (entity) => {
      const path = entity.text(0).trim();
      if (!path) return;
      this.layers.set(path, { path, ...(this.hidden.has(entity.index) && { hidden: true }) });
      for (const item of entity.entities(2)) this.layerOf.set(itemOf(item), path);
    });
  }

  /** A bad style does not stop the geometry. */
  private leniently<T>(read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.fault ??= error.message;
      return undefined;
    }
  }

  /** A surface's fill counts before the colour of its lines. */
  private paintOf(style: Entity): Paint {
    if (this.paints.has(style.index)) return this.paints.get(style.index)!;
    let paint: Paint;
    if (style.is(/^COLOUR_RGB$|PRE_DEFINED_COLOUR$/)) paint = { color: colorOf(style) };
    else if (style.is('SURFACE_STYLE_TRANSPARENT')) paint = style.number(0) > 0 ? { opacity: Math.max(0, 1 - style.number(0)) } : {};
    else {
      const below: Entity[] = [];
      this.file.walk(style.index, (index) => index === style.index || !below.push(this.file.at(index)));
      const isFill = (entity: Entity): number => Number(entity.is(/^SURFACE_STYLE_(?:USAGE|FILL_AREA)$/));
      paint = this.merged(below.filter((entity) => entity.is(/STYLE|COLOUR/)).sort((a, b) => isFill(b) - isFill(a)));
    }
    return this.paints.set(style.index, paint).get(style.index)!;
  }

  private merged(styles: readonly Entity[]): Paint {
    const paints = styles.map((style) => this.paintOf(style));
    const [color, opacity] = [paints.find((paint) => paint.color)?.color, paints.find((paint) => 'opacity' in paint)?.opacity];
    return { ...(color && { color }), ...(opacity !== undefined && { opacity }) };
  }

  paint({ index }: Entity): Paint {
    // A style by context is for one instance only.
    const styles = (): Entity[] =>
      this.styled
        .get(index)
        ?.entities(1)
        .filter((style) => !style.is('PRESENTATION_STYLE_BY_CONTEXT')) ?? [];
    return this.leniently(() => this.merged(styles())) ?? {};
  }

  /** Of an item, and then of what holds it. */
  attributes(chain: readonly Entity[]): Pick<ModelObject, 'color' | 'opacity' | 'layer' | 'hidden'> {
    const layer = chain.map(({ index }) => this.layerOf.get(index)).find(Boolean);
    return {
      ...chain.map((entity) => this.paint(entity)).find(({ color }) => color),
      ...(layer && { layer }),
      ...(chain.some(({ index }) => this.hidden.has(index)) && { hidden: true }),
    };
  }
}
