import { expect } from 'chai';
import { RELEASE_NAMES } from '../../../src/fhir/releases/release.js';
import { pid, segment } from '../../support/orders.js';
import { ehr, lis, play, type Step } from './play.js';

/** The messages; the orders that they leave; the causes of their doubts and errors. */
type Row = [name: string, steps: Step[], orders: string[], trouble?: string[]];

const OTHER = { pid: pid('2002^^^NORTH^MR', '19550505') };
const due = (time: string) => ({ orc: { 7: `^^^20240310${time}` } });
const drawn = (time: string) => ({ obr: { 7: `20240310${time}`, 15: 'BLD' } });
const side = (code: string) => ({ obr: { 46: `${code}^^HCPCS` } });
const step = (id: string) => ({ after: [`IPC|A1|R1||${id}`] });
const visit = (number: string) => [segment('PV1', { 2: 'I', 19: number })];
const TWICE = { orc: { 7: '1^Q6H^X2^202403100600' } };
const REFLEX = { obr: { 11: 'G' } };
const NEXT_YEAR = '202503091430';
const FILLER = { feed: { role: 'filler' } };

// prettier-ignore
const TABLES: Record<string, Row[]> = {
  'among siblings': [
    ['by service', [ehr('NW P1 K; NW P1 NA'), ehr('CA P1 NA')], ['K P1 active/requested', 'NA P1 revoked/cancelled']],
    ['all, with no service', [ehr('NW P1 K; NW P1 NA'), ehr('HD P1')], ['K P1 on-hold/on-hold', 'NA P1 on-hold/on-hold']],
    ['by side', [ehr('NW P1 XR', side('LT')), ehr('NW P1 XR', side('RT')), lis('SC/CM P1 F1 XR', side('RT'))], ['XR P1 active/requested', 'XR F1 P1 completed/completed']],
    ['by imaging step', [ehr('NW P1 PET', step('S1')), ehr('NW P1 PET', step('S2')), ehr('CA P1 PET', step('S1'))], ['PET P1 revoked/cancelled', 'PET P1 active/requested']],
    ['by the time in OBR-7', [ehr('NW P1 K', due('0600')), ehr('NW P1 K', due('1200')), lis('SC/CM P1 F1 K', drawn('1200'))], ['K P1 active/requested', 'K F1 P1 completed/completed']],
    ['by the time before the filler moved it', [ehr('NW P1 K', due('0600')), ehr('NW P1 K', due('1200')), lis('SC/SC P1 F1 K', due('0600')), lis('XX P1 F1 K', due('0700')), ehr('CA P1 K', due('0600'))], ['K F1 P1 revoked/cancelled', 'K P1 active/requested']],
    ["by the text beside the filler's code", [ehr('NW P1 K; NW P1 NA'), lis('SC/CM P1 F1 X9^na^99LIS')], ['K P1 active/requested', 'NA F1 P1 completed/completed']],
    ['both twins, for two cancels', [ehr('NW P1 K; NW P1 K'), ehr('CA P1 K; CA P1 K')], ['K P1 revoked/cancelled', 'K P1 revoked/cancelled']],
    ['neither twin, for one cancel', [ehr('NW P1 K; NW P1 K'), ehr('CA P1 K')], ['K P1 active/requested', 'K P1 active/requested'], ['ambiguous-order']],
  ],
  'for a new order': [
    ['a resend is the same order', [ehr('NW P1 K'), ehr('NW P1 K')], ['K P1 active/requested']],
    ['a resend does not undo a change of side', [ehr('NW P1 XR', side('LT')), ehr('XO P1 XR', side('RT')), ehr('NW P1 XR', side('LT'))], ['XR P1 active/requested']],
    ['at collection it is the same order', [ehr('NW P1 K', due('0600')), ehr('NW P1 K', { ...due('0640'), ...drawn('0640') })], ['K P1 active/requested']],
    ['at collection, after a cancel, it is a sibling', [ehr('NW P1 K', due('0600')), ehr('CA P1'), ehr('NW P1 K', { ...due('0640'), ...drawn('0640') })], ['K P1 revoked/cancelled', 'K P1 active/requested']],
    ["a filler's NW is a status", [ehr('NW P1 CT', due('0600')), lis('NW P1 F1 CT9', due('0900'))], ['CT F1 P1 active/accepted']],
    ["a filler's NW that came first is joined", [lis('NW P1 F1 CT9', FILLER), ehr('NW P1 CT')], ['CT F1 P1 active/requested']],
    ["it joins a status in the filler's code", [lis('SC/CM P1 F1 POT'), ehr('NW P1 K')], ['K F1 P1 completed/completed']],
    ['joining a stop under another code is a doubt', [lis('OC P1 F1 POT'), ehr('NW P1 K')], ['K F1 P1 revoked/cancelled'], ['stand-in']],
    ['a second service makes the join a doubt', [lis('SC/CM P1 F1 POT'), ehr('NW P1 K'), ehr('NW P1 NA')], ['K F1 P1 completed/completed', 'NA P1 active/requested'], ['stand-in']],
    ['retried, it joins its cancel under another code, as a doubt', [ehr('CA P1 POT'), ehr('NW P1 K', { retriedFrom: 0 })], ['K P1 revoked/cancelled'], ['stand-in']],
    ['a year on, for another visit, it is new', [ehr('NW/CM P1 K', { before: visit('V1') }), ehr('NW P1 K', { before: visit('V2'), at: NEXT_YEAR }), ehr('CA P1 K', { at: NEXT_YEAR })], ['K P1 completed/completed', 'K P1 revoked/cancelled']],
    ['a year on, with no such sign, it is a doubt', [ehr('NW/CM P1 K'), ehr('NW P1 K', { at: NEXT_YEAR })], ['K P1 completed/completed'], ['reused-number']],
  ],
  'by its numbers': [
    ['a new filler number is a recollection', [ehr('NW P1 K'), lis('SC/IP P1 F1 K'), lis('SC/IP P1 F2 K'), lis('OC F1 K')], ['K (F1) F2 P1 active/in-progress']],
    ["the placer's cancel under the old number counts", [ehr('NW P1 K'), lis('SC/IP P1 F1 K'), lis('SC/IP P1 F2 K'), ehr('CA P1 F1 K')], ['K (F1) F2 P1 revoked/cancelled']],
    ["no recollection follows the placer's cancel", [ehr('NW P1 F1 K'), ehr('CA P1'), lis('SC/IP P1 F2 K')], ['K F1 P1 revoked/cancelled', 'K F2 P1 active/in-progress'], ['work-after-stop']],
    ["a cancel means the test that the lab entered again", [ehr('NW P1 K'), lis('OC P1 F1 K'), lis('SN P1 F2 K'), ehr('HD P1 K')], ['K F1 P1 revoked/cancelled', 'K F2 P1 on-hold/on-hold']],
    ["only a filler may name another authority", [ehr('NW P1 K'), ehr('HD P1^HIS'), lis('SC/IP P1^HIS')], ['K P1 P1 active/in-progress'], ['order-not-found']],
    ['another placer number never means a stopped order', [ehr('NW P1 F1 K'), ehr('CA P1'), lis('SC/IP P2^HIS F1 K')], ['K F1 P1 revoked/cancelled', 'K F1 P2 active/in-progress']],
    ['another bare one is a doubt, and stops nothing', [ehr('NW P1 F1 K'), lis('SC/IP P2^ F1 K'), lis('OC P2^ F1 K')], ['K F1 P1 active/in-progress'], ['other-placer-number', 'ambiguous-order']],
    ['a copy of the filler number is no other number', [ehr('NW P1 F1 K'), lis('OC F1 K', { orc: { 2: 'F1' } })], ['K F1 F1 P1 revoked/cancelled']],
    ["another patient's open order blocks", [lis('SN F1 K'), lis('SC/CM F1 K', OTHER)], ['K F1 active/accepted'], ['patient-mismatch']],
    ['but not after reuseAfter', [lis('SN F1 K'), lis('SN F1 NA', { ...OTHER, at: NEXT_YEAR })], ['K F1 active/accepted', 'NA F1 active/accepted']],
    ["nor if the placer number finds the patient's own", [lis('SN F1 K'), ehr('NW P1 NA', OTHER), lis('SC/IP P1 F1 NA', OTHER)], ['K F1 active/accepted', 'NA F1 P1 active/in-progress'], ['number-in-use']],
  ],
  'among parents and children': [
    ['a marked reflex is a child', [ehr('NW P1 TSH'), lis('SC/CM P1 F1 TSH'), lis('SC/IP P1 F1 T4', REFLEX)], ['TSH F1 P1 completed/completed', 'T4 F1 P1 active/in-progress <TSH']],
    ['NA gives a reflex its own placer number', [ehr('NW P1 TSH'), lis('SC/CM P1 F1 TSH'), lis('SN P1 F2 T4', REFLEX), ehr('NA P2 F2 T4'), ehr('CA P2')], ['TSH F1 P1 completed/completed', 'T4 F2 P1 P2 revoked/cancelled <TSH']],
    ['a cancelled differential leaves the count', [ehr('NW P1 CBC'), lis('SC/IP P1 F1 CBC'), lis('OC P1 F1 DIFF')], ['CBC F1 P1 active/in-progress', 'DIFF F1 P1 revoked/cancelled <CBC']],
    ['a panel ends with its last component', [ehr('NW P1 LYT'), lis('SC/IP P1 F1 K; SC/IP P1 F1 NA'), lis('OC F1 K'), lis('SC/CM F1 NA')], ['LYT P1 completed/completed', 'K F1 P1 revoked/cancelled <LYT', 'NA F1 P1 completed/completed <LYT']],
    ['and is revoked if all were', [ehr('NW P1 LYT'), lis('OC P1 F1 K; OC P1 F1 NA')], ['LYT P1 revoked/cancelled', 'K F1 P1 revoked/cancelled <LYT', 'NA F1 P1 revoked/cancelled <LYT']],
    ['unless the filler reports on it too', [ehr('NW P1 LYT'), lis('SC/IP P1 F1 LYT; SC/CM P1 F1 K')], ['LYT F1 P1 active/in-progress', 'K F1 P1 completed/completed <LYT']],
    ["an add-on's end does not end the order that it names", [ehr('NW P1 CBC'), ehr('NW P2 K', { orc: { 8: 'P1&EHR' } }), lis('SC/CM P2 F2 K')], ['CBC P1 active/requested', 'K F2 P2 completed/completed <CBC']],
    ['a series outlives its first draw', [ehr('NW P1 TN', TWICE), lis('SC/CM P1 F1 TN', drawn('0600'))], ['TN P1 active/in-progress', 'TN F1 P1 completed/completed <TN']],
    ['and ends at its count', [ehr('NW P1 TN', TWICE), lis('SC/CM P1 F1 TN', drawn('0600')), lis('SC/CM P1 F2 TN', drawn('1200'))], ['TN P1 completed/completed', 'TN F1 P1 completed/completed <TN', 'TN F2 P1 completed/completed <TN']],
    ['a series takes the draw that came first', [lis('SC/CM P1 F1 TN', drawn('0600')), ehr('NW P1 TN', TWICE)], ['TN F1 P1 completed/completed <TN', 'TN P1 active/in-progress']],
    ["the placer's stop reaches the children that wait", [ehr('PA P1 LYT; CH P2 K; CH P3 NA'), lis('SC/IP P2 F2 K'), ehr('DC P1')], ['LYT P1 revoked/cancelled', 'K F2 P2 active/in-progress <LYT', 'NA P3 revoked/cancelled <LYT']],
    ['and so does its refusal', [ehr('PA P1 LYT; CH P2 K; CH P3 NA'), ehr('CA P2'), ehr('CA P1'), lis('UC P1')], ['LYT P1 active/requested', 'K P2 revoked/cancelled <LYT', 'NA P3 active/requested <LYT']],
    ["a release leaves a child's own hold", [ehr('PA P1 LYT; CH P2 K; CH P3 NA'), ehr('HD P1'), ehr('HD P2'), ehr('RL P1')], ['LYT P1 active/requested', 'K P2 on-hold/on-hold <LYT', 'NA P3 active/requested <LYT']],
  ],
};

for (const [title, rows] of Object.entries(TABLES)) {
  describe(`which order a message means, ${title}`, () => {
    for (const [name, steps, orders, trouble = []] of rows) {
      it(`${name}, in every release`, () => {
        for (const release of RELEASE_NAMES) {
          const played = play(steps, release);
          expect([played.lines, played.trouble], release).to.eql([orders, trouble]);
        }
      });
    }
  });
}
