package ordergate.interop;

import java.io.IOException;
import java.io.OutputStream;

/** Ties a peer to the process that started it, so that a killed test run leaves no JVM behind. */
final class Lifeline {
  private Lifeline() {}

  /** Exits once standard input closes. */
  static void hold() {
    Thread watcher = new Thread(() -> {
      try {
        System.in.transferTo(OutputStream.nullOutputStream());
      } catch (IOException broken) {
        // A broken pipe means the same as a closed one.
      }
      Runtime.getRuntime().halt(0);
    });
    watcher.setDaemon(true);
    watcher.start();
  }

  /** Prints the line that peers/jvm.ts waits for. */
  static void announce(String url) {
    System.out.println("ready " + url);
  }
}
