package ordergate.interop;

import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.context.support.ConceptValidationOptions;
import ca.uhn.fhir.context.support.ValidationSupportContext;
import org.hl7.fhir.common.hapi.validation.support.CommonCodeSystemsTerminologyService;
import org.hl7.fhir.common.hapi.validation.support.InMemoryTerminologyServerValidationSupport;
import org.hl7.fhir.instance.model.api.IBaseResource;

/**
 * For DSTU2, HAPI throws when it looks a code up in a bare code system. That look-up is left
 * unanswered here, so that the check against the element's value set gets to report its result.
 * It also finds no v3 code in any value set, so those are looked up in the definitions themselves.
 */
final class Dstu2Terminology extends InMemoryTerminologyServerValidationSupport {
  private final Dstu2Includes definitions = new Dstu2Includes();

  Dstu2Terminology(FhirContext context) {
    super(context);
  }

  @Override
  public CodeValidationResult validateCodeInValueSet(
      ValidationSupportContext context,
      ConceptValidationOptions options,
      String system,
      String code,
      String display,
      IBaseResource valueSet) {
    String url = CommonCodeSystemsTerminologyService.getValueSetUrl(getFhirContext(), valueSet);
    boolean isV3 = system != null && system.startsWith("http://hl7.org/fhir/v3/");
    if (isV3 && url != null && code != null && definitions.includes(url, system, code)) {
      return new CodeValidationResult().setCode(code);
    }
    return super.validateCodeInValueSet(context, options, system, code, display, valueSet);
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
