package ordergate.interop;

import ca.uhn.hl7v2.HL7Exception;
import ca.uhn.hl7v2.model.Message;
import ca.uhn.hl7v2.model.Segment;
import ca.uhn.hl7v2.parser.EncodingCharacters;
import ca.uhn.hl7v2.parser.PipeParser;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;

/**
 * HAPI's validating parser, for one message, with each ORC starting an order. By default HAPI takes
 * the second order of an OML for a prior result of the first. Its non-greedy mode cures that, but
 * then misplaces a correct OBX or SPM, so the mode is on only when the next segment is a further ORC.
 */
final class OrderParser extends PipeParser {
  private Iterator<String> upcoming = Collections.emptyIterator();
  private boolean hasOrder;

  OrderParser() {
    super(Contexts.validating());
  }

  @Override
  public void parse(Message message, String text) throws HL7Exception {
    upcoming = Arrays.stream(text.split("\r")).filter(line -> !line.isBlank()).skip(1).iterator();
    super.parse(message, text);
  }

  @Override
  public void parse(Segment segment, String text, EncodingCharacters delimiters, int repetition)
      throws HL7Exception {
    super.parse(segment, text, delimiters, repetition);
    hasOrder |= text.startsWith("ORC");
    String next = upcoming.hasNext() ? upcoming.next() : "";
    getParserConfiguration().setNonGreedyMode(hasOrder && next.startsWith("ORC"));
  }
}
