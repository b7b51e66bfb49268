// @ts-check
// Reads a site's own segment, which follows the order that it belongs to:
//   ZOR|1|<Y if urgent>|<cost centre>^<its name>

const COST_CENTRE = 'https://example.org/fhir/StructureDefinition/cost-centre';

/** @type {import('ordergate').FeedHooks['beforeMapping']} */
export const beforeMapping = (message) => {
  // What has a standard field is moved there, and mapping does the rest.
  for (const { obr, zor } of ordersOf(message)) {
    if (zor?.text(2) === 'Y') obr?.set({ field: 27, component: 6 }, 'S');
  }
};

/** @type {import('ordergate').FeedHooks['afterMapping']} */
export const afterMapping = (mapped, { message, warn }) => {
  // What has none is written on the resource.
  const orders = ordersOf(message);
  for (const { position, resource } of mapped.orders) {
    const zor = orders[position - 1]?.zor;
    if (!zor) continue;
    if (zor.text(3) === '') {
      warn(`ZOR-3 (order ${position}) names no cost centre`);
      continue;
    }
    const valueCoding = { code: zor.text(3), display: zor.text(3, 2) || undefined };
    (resource.extension ??= []).push({ url: COST_CENTRE, valueCoding });
  }
};

/** @typedef {Parameters<NonNullable<import('ordergate').FeedHooks['beforeMapping']>>[0]} Message */
/** @typedef {Message['header']} Segment */

/**
 * Each order's OBR and ZOR. This sender starts every order with an ORC.
 * @param {Message} message
 */
function ordersOf(message) {
  /** @type {{ obr?: Segment, zor?: Segment }[]} */
  const orders = [];
  for (const segment of message.segments) {
    if (segment.name === 'ORC') orders.push({});
    const order = orders.at(-1);
    if (order && segment.name === 'OBR') order.obr = segment;
    if (order && segment.name === 'ZOR') order.zor = segment;
  }
  return orders;
}
