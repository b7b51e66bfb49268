package ordergate.interop;

import ca.uhn.hl7v2.AcknowledgmentCode;
import ca.uhn.hl7v2.HL7Exception;
import ca.uhn.hl7v2.HapiContext;
import ca.uhn.hl7v2.app.HL7Service;
import ca.uhn.hl7v2.model.Message;
import ca.uhn.hl7v2.protocol.MetadataKeys;
import ca.uhn.hl7v2.protocol.ReceivingApplication;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** HAPI's MLLP server. It answers AA, or AE to a message that fails validation. */
final class Receiver implements ReceivingApplication<Message> {
  private final List<Report> received = new CopyOnWriteArrayList<>();
  private final boolean recording;
  private final LoopbackSockets sockets;
  private final HL7Service server;

  /** When not recording, this is HAPI as it comes: parse, validate, acknowledge. */
  Receiver(int port, boolean recording) throws IOException, InterruptedException {
    this.recording = recording;
    sockets = new LoopbackSockets(port);
    HapiContext context = recording ? Contexts.lenient() : Contexts.validating();
    context.setSocketFactory(sockets);
    server = context.newServer(sockets.port(), false);
    server.registerApplication(this);
    server.setExceptionHandler((unparsed, metadata, refusal, cause) -> {
      if (recording) record(unparsed);
      return refusal;
    });
    server.startAndWait();
  }

  @Override
  public boolean canProcess(Message message) {
    return true;
  }

  @Override
  public Message processMessage(Message message, Map<String, Object> metadata) throws HL7Exception {
    List<String> errors =
        recording ? record((String) metadata.get(MetadataKeys.IN_RAW_MESSAGE)).errors : List.of();
    try {
      return errors.isEmpty()
          ? message.generateACK()
          : message.generateACK(AcknowledgmentCode.AE, new HL7Exception(errors.get(0)));
    } catch (IOException failure) {
      throw new HL7Exception(failure);
    }
  }

  private Report record(String text) {
    Report report = StrictParser.parse(text);
    received.add(report);
    return report;
  }

  int port() {
    return sockets.port();
  }

  List<Report> received() {
    return received;
  }

  void close() throws IOException {
    server.stop();
    sockets.createServerSocket().close();
  }
}
