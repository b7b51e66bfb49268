package ordergate.interop;

import ca.uhn.hl7v2.util.StandardSocketFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.SocketAddress;

/** Hands HAPI a socket that is already bound to loopback. By itself HAPI binds every interface. */
final class LoopbackSockets extends StandardSocketFactory {
  private final ServerSocket socket;

  LoopbackSockets(int port) throws IOException {
    socket = new ServerSocket() {
      @Override
      public void bind(SocketAddress address, int backlog) throws IOException {
        if (!isBound()) super.bind(address, backlog);
      }
    };
    socket.bind(new InetSocketAddress("127.0.0.1", port));
  }

  @Override
  public ServerSocket createServerSocket() {
    return socket;
  }

  int port() {
    return socket.getLocalPort();
  }
}
