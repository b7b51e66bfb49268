import { FhirError } from '../rest/fhir-error.js';

/** Something that the server lacks. The text names the cause and the cure. */
export interface Finding {
  /** True if orders would fail or go wrong; false if the gateway only does less. */
  isFault: boolean;
  text: string;
}

export const fault = (text: string): Finding => ({ isFault: true, text });
export const remark = (text: string): Finding => ({ isFault: false, text });

/** Why the server refused the request; undefined if it did not. An outage is thrown. */
export async function refusalOf(request: Promise<unknown>): Promise<string | undefined> {
  try {
    await request;
    return undefined;
  } catch (error) {
    if (!(error instanceof FhirError) || error.code !== 'status' || error.status === 429)
      throw error;
    return error.detail ? `${error.status}: ${error.detail.slice(0, 300)}` : `${error.status}`;
  }
}
