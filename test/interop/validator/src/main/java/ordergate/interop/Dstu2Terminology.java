package ordergate.interop;

import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.context.support.ConceptValidationOptions;
import ca.uhn.fhir.context.support.ValidationSupportContext;
import org.hl7.fhir.common.hapi.validation.support.InMemoryTerminologyServerValidationSupport;

/**
 * For DSTU2, HAPI throws when it looks a code up in a bare code system. That look-up is left
 * unanswered here, so that the check against the element's value set gets to report its result.
 */
final class Dstu2Terminology extends InMemoryTerminologyServerValidationSupport {
  Dstu2Terminology(FhirContext context) {
    super(context);
  }

  @Override
  public CodeValidationResult validateCode(
      ValidationSupportContext context,
      ConceptValidationOptions options,
      String system,
      String code,
      String display,
      String valueSet) {
    try {
      return super.validateCode(context, options, system, code, display, valueSet);
    } catch (NullPointerException defect) {
      return null;
    }
  }
}
