import { InputError } from '../../errors.js';
import { isNet } from '../../geometry/domain.js';
import { greatestWidth } from '../../interval/net.js';
import { OWNER_KEY } from '../../model/bands.js';
import { withDrawings, type Drawing } from '../../model/drawings.js';
import { describeObject, type Model } from '../../model/model.js';
import { DRAWING_KEY } from '../../model/records.js';
import { intervalPicture } from '../../tolerance/drawing/interval-picture.js';

/** Triangles a limit: for the whole model, and the least for one net. */
const BUDGET = { model: 100_000, least: 500 };

/** A model JSON holds interval nets with no drawings, and the view would show only their centres. */
export function withIntervalNetsDrawn(model: Model, notes: string[]): Model {
  const drawn = new Set(model.objects.map(({ userText }) => userText?.[DRAWING_KEY] === 'interval-net' && userText[OWNER_KEY]));
  const nets = model.objects.flatMap((owner) =>
    isNet(owner.geometry) && greatestWidth(owner.geometry) && !drawn.has(owner.id) ? { owner, net: owner.geometry } : [],
  );
  const drawings = nets.flatMap(({ owner, net }): Drawing[] => {
    try {
      return [
        { owner, figures: intervalPicture(net, Math.max(BUDGET.least, BUDGET.model / nets.length)).figures, label: '', block: owner.block },
      ];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      notes.push(`The view lacks the band of ${describeObject(owner)}: ${error.message}.`);
      return [];
    }
  });
  return withDrawings(model, 'interval-net', drawings);
}
