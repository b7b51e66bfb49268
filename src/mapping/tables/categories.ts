import { table } from './table.js';

/** An order's category in SNOMED CT, by the name that a feed's `category` gives. */
export const CATEGORY = table<{ code: string; display: string }>({
  laboratory: { code: '108252007', display: 'Laboratory procedure' },
  imaging: { code: '363679005', display: 'Imaging' },
  counselling: { code: '409063005', display: 'Counselling' },
  education: { code: '409073007', display: 'Education' },
  surgery: { code: '387713003', display: 'Surgical procedure' },
  diagnostic: { code: '103693007', display: 'Diagnostic procedure' },
  therapy: { code: '277132007', display: 'Therapeutic procedure' },
});

const SECTIONS = {
  laboratory: 'LAB BG BLB CG CH CP GE HM IMM MB MCB MYC OSL PAT SP SR TX URN VR',
  imaging: 'RAD CT CTH CUS IMG NMR NMS OUS RUS RX VUS XRC',
  diagnostic: 'EC AU EN PF',
  therapy: 'PT OT RC RT',
};

/** OBR-24, table 0074, to the name of a category. */
export const SERVICE_SECTION = table<string>(
  Object.fromEntries(
    Object.entries(SECTIONS).flatMap(([name, codes]) =>
      codes.split(' ').map((code) => [code, name]),
    ),
  ),
);

/** The message types that tell their orders' category. */
export const MESSAGE_CATEGORY = table<string>({
  OML: 'laboratory',
  ORL: 'laboratory',
  OMI: 'imaging',
  ORI: 'imaging',
});
