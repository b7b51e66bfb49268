package ordergate.interop;

import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.context.support.DefaultProfileValidationSupport;
import ca.uhn.fhir.jpa.api.config.JpaStorageSettings;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Locale;
import org.eclipse.jetty.ee10.servlet.ServletContextHandler;
import org.eclipse.jetty.ee10.servlet.ServletHolder;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;

/**
 * Starts HAPI's JPA server on loopback. Arguments: the release, the port or 0, and any of
 * {@code validate} and {@code no-history}.
 */
public final class FhirServer {
  public static void main(String[] args) {
    Lifeline.hold();
    try {
      ServerRelease release = ServerRelease.valueOf(args[0].toUpperCase(Locale.ROOT));
      Server jetty = new Server(new InetSocketAddress("127.0.0.1", Integer.parseInt(args[1])));
      int port = bind(jetty);
      preloadDefinitions(release);
      List<String> setup = List.of(args).subList(2, args.length);
      ApplicationContext spring = storage(release);
      spring.getBean(JpaStorageSettings.class)
          .setResourceDbHistoryEnabled(!setup.contains("no-history"));
      FhirServlet servlet = new FhirServlet(spring);
      if (setup.contains("validate")) servlet.validateWrites(spring);
      serve(jetty, servlet);
      Lifeline.announce("http://127.0.0.1:" + port + "/fhir");
    } catch (Exception failure) {
      failure.printStackTrace();
      // HAPI's threads would keep a server that failed to start alive.
      System.exit(1);
    }
  }

  /** Comes first, so that a port in use is reported at once and not after the slow start. */
  private static int bind(Server jetty) {
    ServerConnector connector = (ServerConnector) jetty.getConnectors()[0];
    try {
      connector.open();
    } catch (IOException failure) {
      System.err.printf(
          "Cannot listen on port %d (%s); choose another with --port.%n",
          connector.getPort(), failure.getCause().getMessage());
      System.exit(1);
    }
    return connector.getLocalPort();
  }

  /** HAPI keeps these for the whole JVM, so another core can read them while Hibernate starts. */
  private static void preloadDefinitions(ServerRelease release) {
    new Thread(() -> new DefaultProfileValidationSupport(new FhirContext(release.version))
        .fetchAllStructureDefinitions()).start();
  }

  private static ApplicationContext storage(ServerRelease release) {
    AnnotationConfigApplicationContext spring = new AnnotationConfigApplicationContext();
    spring.register(release.config, StorageConfig.class);
    LazyRepositories.install(spring);
    spring.refresh();
    return spring;
  }

  private static void serve(Server jetty, FhirServlet servlet) throws Exception {
    ServletHolder holder = new ServletHolder(servlet);
    holder.setInitOrder(0);
    ServletContextHandler handler = new ServletContextHandler();
    handler.addServlet(holder, "/fhir/*");
    jetty.setHandler(handler);
    jetty.start();
  }
}
