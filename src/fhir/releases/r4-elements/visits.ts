export const VISIT_ELEMENTS = {
'Encounter': { 'identifier': 'Identifier[]', 'status': 'code', 'statusHistory': 'Encounter.statusHistory[]', 'class': 'Coding', 'classHistory': 'Encounter.classHistory[]', 'type': 'CodeableConcept[]', 'serviceType': 'CodeableConcept', 'priority': 'CodeableConcept', 'subject': 'Reference', 'episodeOfCare': 'Reference[]', 'basedOn': 'Reference[]', 'participant': 'Encounter.participant[]', 'appointment': 'Reference[]', 'period': 'Period', 'length': 'Duration', 'reasonCode': 'CodeableConcept[]', 'reasonReference': 'Reference[]', 'diagnosis': 'Encounter.diagnosis[]', 'account': 'Reference[]', 'hospitalization': 'Encounter.hospitalization', 'location': 'Encounter.location[]', 'serviceProvider': 'Reference', 'partOf': 'Reference' },
'Encounter.statusHistory': { 'status': 'code', 'period': 'Period' },
'Encounter.classHistory': { 'class': 'Coding', 'period': 'Period' },
'Encounter.participant': { 'type': 'CodeableConcept[]', 'period': 'Period', 'individual': 'Reference' },
'Encounter.diagnosis': { 'condition': 'Reference', 'use': 'CodeableConcept', 'rank': 'positiveInt' },
'Encounter.hospitalization': { 'preAdmissionIdentifier': 'Identifier', 'origin': 'Reference', 'admitSource': 'CodeableConcept', 'reAdmission': 'CodeableConcept', 'dietPreference': 'CodeableConcept[]', 'specialCourtesy': 'CodeableConcept[]', 'specialArrangement': 'CodeableConcept[]', 'destination': 'Reference', 'dischargeDisposition': 'CodeableConcept' },
'Encounter.location': { 'location': 'Reference', 'status': 'code', 'physicalType': 'CodeableConcept', 'period': 'Period' },
'Coverage': { 'identifier': 'Identifier[]', 'status': 'code', 'type': 'CodeableConcept', 'policyHolder': 'Reference', 'subscriber': 'Reference', 'subscriberId': 'string', 'beneficiary': 'Reference', 'dependent': 'string', 'relationship': 'CodeableConcept', 'period': 'Period', 'payor': 'Reference[]', 'class': 'Coverage.class[]', 'order': 'positiveInt', 'network': 'string', 'costToBeneficiary': 'Coverage.costToBeneficiary[]', 'subrogation': 'boolean', 'contract': 'Reference[]' },
'Coverage.class': { 'type': 'CodeableConcept', 'value': 'string', 'name': 'string' },
'Coverage.costToBeneficiary': { 'type': 'CodeableConcept', 'value[x]': 'Quantity|Money', 'exception': 'Coverage.costToBeneficiary.exception[]' },
'Coverage.costToBeneficiary.exception': { 'type': 'CodeableConcept', 'period': 'Period' },
};
