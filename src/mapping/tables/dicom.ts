export const DICOM = 'http://dicom.nema.org/resources/ontology/DCM';

/** The codes of DICOM's own coding system that are letters, most of them modalities. */
const LETTER_CODES: ReadonlySet<string> = new Set(
  (
    'AR ARCHIVE AS AU BDUS BI BMD CAD CAPTURE CD CF COMP CP CR CS CT DD DF DG DM DOCD DS DSS DX EC ' +
    'ECG EPS ES F FA FC FILMD FP FS GM H HC HD IO IVOCT IVUS KER KO LEN LOG LP LS M MA MC MCD ' +
    'MEDIM MG MP MR MS NEARLINE NM OAM OCT OFFLINE ONLINE OP OPM OPR OPT OPV OSS OT PR PRINT PT ' +
    'PX REG RF RG RT RTDOSE RTIMAGE RTPLAN RTRECORD RTSTRUCT SEG SM SMR SR SRF ST TG U ' +
    'UNAVAILABLE US VA VF VIDD WSD XA XC'
  ).split(' '),
);

/** Whether a code can be DICOM's: one of those, or six digits. */
export function isDicomCode(code: string): boolean {
  return LETTER_CODES.has(code) || /^\d{6}$/.test(code);
}
