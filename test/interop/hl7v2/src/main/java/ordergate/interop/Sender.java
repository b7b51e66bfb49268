package ordergate.interop;

import ca.uhn.hl7v2.HL7Exception;
import ca.uhn.hl7v2.HapiContext;
import ca.uhn.hl7v2.app.Connection;
import ca.uhn.hl7v2.llp.LLPException;
import ca.uhn.hl7v2.model.Message;
import ca.uhn.hl7v2.util.Terser;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** HAPI's MLLP client. It sends on one connection, and waits for the reply whose MSA-2 matches. */
final class Sender {
  private Sender() {}

  static List<Report> send(int port, List<String> messages, int timeoutMs)
      throws HL7Exception, LLPException, IOException {
    HapiContext context = Contexts.lenient();
    ReplyTap tap = new ReplyTap();
    context.setLowerLayerProtocol(tap);
    try (Connection connection = context.newClient("127.0.0.1", port, false)) {
      connection.getInitiator().setTimeout(timeoutMs, TimeUnit.MILLISECONDS);
      List<Report> replies = new ArrayList<>();
      for (String text : messages) {
        Message message = context.getPipeParser().parse(text);
        connection.getInitiator().sendAndReceive(message);
        replies.add(StrictParser.parse(tap.takeReplyTo(new Terser(message).get("/MSH-10"))));
      }
      return replies;
    }
  }
}
