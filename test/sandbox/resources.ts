export const MRN = 'urn:example:mrn';

export const patient = (value: string, more = {}) => ({
  resourceType: 'Patient',
  identifier: [{ system: MRN, value }],
  ...more,
});

export const order = (subject: string, more = {}) => ({
  resourceType: 'ServiceRequest',
  status: 'active',
  intent: 'order',
  subject: { reference: subject },
  ...more,
});

export const post = (resource: any, ifNoneExist?: string, fullUrl?: string) => ({
  fullUrl,
  resource,
  request: { method: 'POST', url: resource.resourceType, ifNoneExist },
});

export const put = (resource: any, ifMatch?: string) => ({
  resource,
  request: { method: 'PUT', url: referenceTo(resource), ifMatch },
});

export const referenceTo = (resource: any) => `${resource.resourceType}/${resource.id}`;

export const mrnsOf = (patients: any[]) => patients.map(({ identifier }) => identifier[0].value);
