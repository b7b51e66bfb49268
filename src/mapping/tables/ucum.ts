// Senders label "lbs" and "cc" as UCUM, and a FHIR server that validates would refuse the order.

const PREFIX = '(?:da|[YZEPTGMkhdcmunpfazy])?';
const METRIC =
  'm s g rad K C cd mol sr Hz N Pa J W A V F Ohm S Wb Cel T H lm lx Bq Gy Sv l L ar t bar u eV ' +
  'eq osm kat U g% cal Ci R RAD REM B bit By m[Hg] m[H2O] [iU] [IU]';
const OTHER =
  '% min h d wk mo a deg atm 10* 10^ [pH] [ppm] [ppb] [ppth] [degF] [lb_av] [oz_av] [stone_av] ' +
  '[in_i] [ft_i] [yd_i] [mi_i] [in_us] [ft_us] [foz_us] [gal_us] [qt_us] [pt_us] [cup_us] [tbs_us] ' +
  "[tsp_us] [drp] [gr] [psi] [HPF] [LPF] [CFU] [PFU] [arb'U] [diop] [Ch] [Cal] [MET] [beth'U] " +
  "[GPL'U] [MPL'U] [APL'U] [in_i'Hg] [in_i'H2O]";

function anyOf(atoms: string): string {
  return `(?:${atoms.replace(/[[\]*^]/g, '\\$&').replaceAll(' ', '|')})`;
}

const ANNOTATION = '\\{[!-z|~]*\\}';
const UNIT = `(?:${PREFIX}${anyOf(METRIC)}|${anyOf(OTHER)})(?:[+-]?\\d+)?`;
const COMPONENT = new RegExp(`^(?:(?:${UNIT}|\\d+)(?:\\{\\})?|\\{\\})$`);
const ANNOTATIONS = new RegExp(ANNOTATION, 'g');
const BRACKETED = /\(([^()]*)\)/;
const MAX_LENGTH = 100;

/** Whether a code is a UCUM expression made of the units that medicine uses. */
export function isUcum(code: string): boolean {
  if (code.length > MAX_LENGTH) return false;
  let rest = code.replace(ANNOTATIONS, '{}').replace(/^\//, '');
  for (let inner = BRACKETED.exec(rest); inner; inner = BRACKETED.exec(rest)) {
    if (!isTerm(inner[1] as string)) return false;
    rest = rest.replace(BRACKETED, '{}');
  }
  return isTerm(rest);
}

function isTerm(term: string): boolean {
  return term.split(/[./]/).every((component) => COMPONENT.test(component));
}
