package ordergate.interop;

import static java.nio.charset.StandardCharsets.UTF_8;

import ca.uhn.hl7v2.llp.ExtendedMinLLPReader;
import ca.uhn.hl7v2.llp.HL7Reader;
import ca.uhn.hl7v2.llp.LLPException;
import ca.uhn.hl7v2.llp.MinLowerLayerProtocol;
import ca.uhn.hl7v2.parser.PipeParser;
import java.io.IOException;
import java.io.InputStream;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** HAPI's MLLP, keeping each reply as it came: encoding a parsed one again could hide a fault. */
final class ReplyTap extends MinLowerLayerProtocol {
  private final Queue<String> replies = new ConcurrentLinkedQueue<>();
  private final PipeParser parser = new PipeParser();

  ReplyTap() {
    super(true);
    setCharset(UTF_8);
  }

  @Override
  public HL7Reader getReader(InputStream input) throws LLPException {
    try {
      return new ExtendedMinLLPReader(input, UTF_8) {
        @Override
        public String getMessage() throws LLPException, IOException {
          String text = super.getMessage();
          if (text != null) replies.add(text);
          return text;
        }
      };
    } catch (IOException failure) {
      throw new LLPException("Could not read from the connection", failure);
    }
  }

  /** Passes over replies to earlier messages, such as the second ACK of enhanced mode. */
  String takeReplyTo(String controlId) {
    String reply = replies.remove();
    while (!controlId.equals(parser.getAckID(reply))) reply = replies.remove();
    return reply;
  }
}
