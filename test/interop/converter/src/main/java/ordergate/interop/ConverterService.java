package ordergate.interop;

import io.github.linuxforhealth.hl7.HL7ToFHIRConverter;
import java.io.IOException;
import java.util.List;

/** Serves LinuxForHealth's converter. It is timed inside the JVM, so HTTP costs it nothing. */
public final class ConverterService {
  record Convert(String message) {}

  record Time(List<String> messages, int times) {}

  record Timing(double milliseconds, long conversions, long outputCharacters) {}

  private static final HL7ToFHIRConverter CONVERTER = new HL7ToFHIRConverter();

  public static void main(String[] args) throws IOException {
    new JsonService(0)
        .on("/convert", Convert.class, request -> CONVERTER.convert(request.message()))
        .on("/time", Time.class, ConverterService::time)
        .start();
  }

  private static Timing time(Time request) {
    long conversions = 0;
    long outputCharacters = 0;
    long start = System.nanoTime();
    for (int pass = 0; pass < request.times(); pass++) {
      for (String message : request.messages()) {
        outputCharacters += CONVERTER.convert(message).length();
        conversions++;
      }
    }
    return new Timing((System.nanoTime() - start) / 1e6, conversions, outputCharacters);
  }
}
