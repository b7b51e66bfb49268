package ordergate.interop;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Serves HAPI HL7v2's parser, its sender, and any number of receivers, known by their ports. */
public final class Hl7v2Service {
  record Parse(String message) {}

  record Send(int port, List<String> messages, int timeoutMs) {}

  record Listen(int port, boolean recording) {}

  record Port(int port) {}

  private static final Map<Integer, Receiver> RECEIVERS = new ConcurrentHashMap<>();

  public static void main(String[] args) throws IOException {
    new JsonService(0)
        .on("/parse", Parse.class, in -> StrictParser.parse(in.message()))
        .on("/send", Send.class, in -> Sender.send(in.port(), in.messages(), in.timeoutMs()))
        .on("/listen", Listen.class, Hl7v2Service::listen)
        .on("/received", Port.class, in -> RECEIVERS.get(in.port()).received())
        .on("/close", Port.class, Hl7v2Service::close)
        .start();
  }

  private static Port listen(Listen request) throws IOException, InterruptedException {
    Receiver receiver = new Receiver(request.port(), request.recording());
    RECEIVERS.put(receiver.port(), receiver);
    return new Port(receiver.port());
  }

  private static Port close(Port request) throws IOException {
    RECEIVERS.get(request.port()).close();
    return request;
  }
}
