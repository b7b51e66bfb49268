package ordergate.interop;

import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.context.FhirVersionEnum;
import ca.uhn.fhir.context.support.DefaultProfileValidationSupport;
import ca.uhn.fhir.validation.FhirValidator;
import ca.uhn.fhir.validation.SingleValidationMessage;
import java.util.List;
import java.util.regex.Pattern;
import org.hl7.fhir.common.hapi.validation.support.CommonCodeSystemsTerminologyService;
import org.hl7.fhir.common.hapi.validation.support.InMemoryTerminologyServerValidationSupport;
import org.hl7.fhir.common.hapi.validation.support.PrePopulatedValidationSupport;
import org.hl7.fhir.common.hapi.validation.support.SnapshotGeneratingValidationSupport;
import org.hl7.fhir.common.hapi.validation.support.ValidationSupportChain;
import org.hl7.fhir.common.hapi.validation.validator.FhirInstanceValidator;

/** HL7's instance validator for one release, on HAPI's bundled definitions and those given. */
final class ReleaseValidator {
  record Issue(String severity, String location, String message, String id) {}

  /**
   * HAPI bundles no definitions of cross-version extensions, and calls even a real version invalid.
   * They are unknown extensions like any other.
   */
  private static final Pattern UNKNOWN_CROSS_VERSION_EXTENSION = Pattern.compile(
      "Extension url '.*' is not valid \\(invalid Version '(1\\.0|3\\.0|4\\.0|4\\.3|5\\.0)'\\)");

  private final FhirValidator validator;

  ReleaseValidator(FhirVersionEnum version, List<String> given) {
    boolean dstu2 = version == FhirVersionEnum.DSTU2;
    FhirContext context = new FhirContext(version);
    ValidationSupportChain definitions = new ValidationSupportChain(
        new DefaultProfileValidationSupport(context),
        new CommonCodeSystemsTerminologyService(context),
        dstu2
            ? new Dstu2Terminology(context)
            : new InMemoryTerminologyServerValidationSupport(context),
        new SnapshotGeneratingValidationSupport(context));
    if (!given.isEmpty()) {
      PrePopulatedValidationSupport further = new PrePopulatedValidationSupport(context);
      for (String json : given) further.addResource(context.newJsonParser().parseResource(json));
      definitions.addValidationSupport(0, further);
    }
    FhirInstanceValidator instanceValidator = new FhirInstanceValidator(definitions);
    if (dstu2) instanceValidator.setValidationSupport(new Dstu2Definitions(definitions));
    instanceValidator.setAnyExtensionsAllowed(true);
    validator = context.newValidator().registerValidatorModule(instanceValidator);
    // DSTU2 states its invariants in XPath only, which the instance validator does not run.
    if (dstu2) {
      validator.setValidateAgainstStandardSchema(true).setValidateAgainstStandardSchematron(true);
    }
  }

  List<Issue> validate(String json) {
    try {
      return validator.validateWithResult(json).getMessages().stream()
          .map(ReleaseValidator::issue)
          .toList();
    } catch (RuntimeException unreadable) {
      return List.of(new Issue("fatal", "", unreadable.toString(), null));
    }
  }

  private static Issue issue(SingleValidationMessage message) {
    String location = message.getLocationString();
    boolean allowed = UNKNOWN_CROSS_VERSION_EXTENSION.matcher(message.getMessage()).matches();
    return new Issue(
        allowed ? "warning" : message.getSeverity().getCode(),
        location == null ? "" : location,
        message.getMessage(),
        message.getMessageId());
  }
}
