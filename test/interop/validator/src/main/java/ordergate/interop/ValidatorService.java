package ordergate.interop;

import ca.uhn.fhir.context.FhirVersionEnum;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Serves the validator. A release's definitions are loaded when it is first asked for. */
public final class ValidatorService {
  /** Documents are JSON text inside JSON strings, so that nothing on the way rewrites 1.50. */
  record Request(String release, List<String> documents, List<String> definitions) {}

  private record Setup(FhirVersionEnum version, List<String> definitions) {}

  private static final Map<Setup, ReleaseValidator> VALIDATORS = new ConcurrentHashMap<>();

  public static void main(String[] args) throws IOException {
    int port = args.length > 0 ? Integer.parseInt(args[0]) : 0;
    new JsonService(port).on("/validate", Request.class, ValidatorService::validate).start();
  }

  private static List<List<ReleaseValidator.Issue>> validate(Request request) {
    ReleaseValidator validator = VALIDATORS.computeIfAbsent(
        new Setup(version(request.release()), request.definitions()),
        setup -> new ReleaseValidator(setup.version(), setup.definitions()));
    return request.documents().stream().map(validator::validate).toList();
  }

  private static FhirVersionEnum version(String release) {
    String name = release.toUpperCase(Locale.ROOT);
    return name.equals("STU3") ? FhirVersionEnum.DSTU3 : FhirVersionEnum.valueOf(name);
  }
}
