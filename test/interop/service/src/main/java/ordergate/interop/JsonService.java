package ordergate.interop;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.Executors;

/** A loopback HTTP service whose calls each take one JSON value and return one. */
final class JsonService {
  interface Call<T> {
    Object answer(T request) throws Exception;
  }

  private static final Gson GSON = new Gson();
  private final HttpServer server;

  JsonService(int port) throws IOException {
    System.setProperty("sun.net.httpserver.nodelay", "true");
    server = HttpServer.create(new InetSocketAddress("127.0.0.1", port), 0);
    server.setExecutor(Executors.newCachedThreadPool());
  }

  <T> JsonService on(String path, Class<T> requestType, Call<T> call) {
    server.createContext(path, exchange -> {
      try {
        String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
        reply(exchange, 200, call.answer(GSON.fromJson(body, requestType)));
      } catch (Exception | Error failure) {
        failure.printStackTrace();
        reply(exchange, 500, Map.of("error", failure.toString()));
      }
    });
    return this;
  }

  void start() {
    Lifeline.hold();
    server.start();
    Lifeline.announce("http://127.0.0.1:" + server.getAddress().getPort());
  }

  private static void reply(HttpExchange exchange, int status, Object value) throws IOException {
    byte[] body = GSON.toJson(value).getBytes(UTF_8);
    exchange.getResponseHeaders().set("Content-Type", "application/json");
    exchange.sendResponseHeaders(status, body.length);
    exchange.getResponseBody().write(body);
    exchange.close();
  }
}
