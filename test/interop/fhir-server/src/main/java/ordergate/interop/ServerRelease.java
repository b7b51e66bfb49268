package ordergate.interop;

import ca.uhn.fhir.context.FhirVersionEnum;
import ca.uhn.fhir.jpa.config.JpaDstu2Config;
import ca.uhn.fhir.jpa.config.dstu3.JpaDstu3Config;
import ca.uhn.fhir.jpa.config.r4.JpaR4Config;
import ca.uhn.fhir.jpa.config.r4b.JpaR4BConfig;
import ca.uhn.fhir.jpa.config.r5.JpaR5Config;

/** HAPI's own Spring configuration for each release. */
enum ServerRelease {
  DSTU2(FhirVersionEnum.DSTU2, JpaDstu2Config.class),
  STU3(FhirVersionEnum.DSTU3, JpaDstu3Config.class),
  R4(FhirVersionEnum.R4, JpaR4Config.class),
  R4B(FhirVersionEnum.R4B, JpaR4BConfig.class),
  R5(FhirVersionEnum.R5, JpaR5Config.class);

  final FhirVersionEnum version;
  final Class<?> config;

  ServerRelease(FhirVersionEnum version, Class<?> config) {
    this.version = version;
    this.config = config;
  }
}
