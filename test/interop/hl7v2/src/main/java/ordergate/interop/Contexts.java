package ordergate.interop;

import ca.uhn.hl7v2.DefaultHapiContext;
import ca.uhn.hl7v2.HapiContext;
import ca.uhn.hl7v2.llp.MinLowerLayerProtocol;
import ca.uhn.hl7v2.util.idgenerator.InMemoryIDGenerator;
import ca.uhn.hl7v2.validation.impl.ValidationContextFactory;
import java.nio.charset.StandardCharsets;

/** The two ways in which HAPI is set up here. */
final class Contexts {
  private Contexts() {}

  /** HAPI's default validation. The character set is that of MSH-18, or else UTF-8. */
  static HapiContext validating() {
    HapiContext context = new DefaultHapiContext(ValidationContextFactory.defaultValidation());
    // The default generator keeps its counter in a file in the working directory.
    context.getParserConfiguration().setIdGenerator(new InMemoryIDGenerator());
    MinLowerLayerProtocol mllp = new MinLowerLayerProtocol(true);
    mllp.setCharset(StandardCharsets.UTF_8);
    context.setLowerLayerProtocol(mllp);
    return context;
  }

  /** For the wire, so that a faulty message gets as far as StrictParser and its report. */
  static HapiContext lenient() {
    HapiContext context = validating();
    context.getParserConfiguration().setValidating(false);
    return context;
  }
}
