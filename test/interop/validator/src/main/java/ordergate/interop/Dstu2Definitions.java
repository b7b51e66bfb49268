package ordergate.interop;

import ca.uhn.fhir.context.support.IValidationSupport;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.hl7.fhir.common.hapi.validation.validator.HapiToHl7OrgDstu2ValidatingSupportWrapper;
import org.hl7.fhir.instance.model.api.IBaseResource;

/**
 * HAPI converts a DSTU2 definition to the validator's model anew for each element that it checks,
 * which is most of the time that a Bundle takes. This keeps each one once it is converted.
 */
final class Dstu2Definitions extends HapiToHl7OrgDstu2ValidatingSupportWrapper {
  private record Key(Class<?> type, String url) {}

  private final Map<Key, Optional<IBaseResource>> converted = new ConcurrentHashMap<>();

  Dstu2Definitions(IValidationSupport definitions) {
    super(definitions);
  }

  @Override
  @SuppressWarnings("unchecked")
  public <T extends IBaseResource> T fetchResource(Class<T> type, String url) {
    Optional<IBaseResource> definition = converted.computeIfAbsent(
        new Key(type, url), key -> Optional.ofNullable(super.fetchResource(type, url)));
    return (T) definition.orElse(null);
  }
}
