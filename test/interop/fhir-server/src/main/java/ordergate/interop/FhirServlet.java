package ordergate.interop;

import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.context.FhirVersionEnum;
import ca.uhn.fhir.jpa.provider.JpaSystemProvider;
import ca.uhn.fhir.jpa.search.DatabaseBackedPagingProvider;
import ca.uhn.fhir.parser.StrictErrorHandler;
import ca.uhn.fhir.rest.api.EncodingEnum;
import ca.uhn.fhir.rest.server.RestfulServer;
import ca.uhn.fhir.rest.server.interceptor.RequestValidatingInterceptor;
import ca.uhn.fhir.rest.server.provider.ResourceProviderFactory;
import ca.uhn.fhir.rest.server.provider.ServerCapabilityStatementProvider;
import ca.uhn.fhir.rest.server.util.ISearchParamRegistry;
import ca.uhn.fhir.validation.IInstanceValidatorModule;
import ca.uhn.fhir.validation.ResultSeverityEnum;
import org.springframework.context.ApplicationContext;

/** The REST API over the storage: every resource type, transactions, history and paging. */
final class FhirServlet extends RestfulServer {
  FhirServlet(ApplicationContext spring) {
    super(spring.getBean(FhirContext.class));
    getFhirContext().setParserErrorHandler(new StrictErrorHandler());
    setDefaultResponseEncoding(EncodingEnum.JSON);
    registerProviders(spring.getBean(ResourceProviderFactory.class).createProviders());
    registerProvider(spring.getBean(JpaSystemProvider.class));
    setPagingProvider(spring.getBean(DatabaseBackedPagingProvider.class));
    if (getFhirContext().getVersion().getVersion().isEqualOrNewerThan(FhirVersionEnum.R4)) {
      // Without the registry, /metadata takes over 20 s to work out the search parameters.
      ISearchParamRegistry registry = spring.getBean(ISearchParamRegistry.class);
      setServerConformanceProvider(new ServerCapabilityStatementProvider(this, registry, null));
    }
  }

  /** Answers 422 to a request in whose body HL7's validator finds an error. */
  void validateWrites(ApplicationContext spring) {
    IInstanceValidatorModule validator = spring.getBean(IInstanceValidatorModule.class);
    RequestValidatingInterceptor interceptor = new RequestValidatingInterceptor();
    interceptor.addValidatorModule(validator);
    interceptor.setFailOnSeverity(ResultSeverityEnum.ERROR);
    interceptor.setAddResponseHeaderOnSeverity(null);
    registerInterceptor(interceptor);

    // The first validation loads the definitions, which takes longer than a client waits.
    getFhirContext().newValidator().registerValidatorModule(validator)
        .validateWithResult("{\"resourceType\":\"Patient\",\"gender\":\"other\"}");
  }
}
