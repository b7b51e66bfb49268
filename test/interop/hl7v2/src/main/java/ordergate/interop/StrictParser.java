package ordergate.interop;

import ca.uhn.hl7v2.HL7Exception;
import ca.uhn.hl7v2.model.AbstractGroup;
import ca.uhn.hl7v2.model.GenericMessage;
import ca.uhn.hl7v2.model.Group;
import ca.uhn.hl7v2.model.Message;
import ca.uhn.hl7v2.model.Segment;
import ca.uhn.hl7v2.model.Structure;
import ca.uhn.hl7v2.model.Type;
import java.util.Set;

/**
 * Parses with validation on. HAPI's validation passes a segment that is out of place and a required
 * part that is absent, so those are then read off the structure that HAPI built.
 */
final class StrictParser {
  private StrictParser() {}

  static Report parse(String text) {
    Report report = new Report(text);
    try {
      Message message = new OrderParser().parse(text);
      report.structure = message.getName();
      report.version = message.getVersion();
      if (message instanceof GenericMessage) {
        report.errors.add("HAPI has no structure for this message type in " + report.version);
      } else {
        inspect(message, "", report);
      }
    } catch (HL7Exception | RuntimeException refusal) {
      report.errors.add(refusal.toString());
    }
    return report;
  }

  private static void inspect(Group group, String parent, Report report) throws HL7Exception {
    Set<String> unexpected = ((AbstractGroup) group).getNonStandardNames();
    for (String name : group.getNames()) {
      Structure[] repetitions = group.getAll(name);
      boolean required = group.isRequired(name) && !group.isChoiceElement(name);
      if (required && repetitions.length == 0 && !mayBeEmpty(group.get(name))) {
        report.missing.add(parent + name);
      }
      for (int i = 0; i < repetitions.length; i++) {
        String step = repetitions[i].getName() + (i == 0 ? "" : "[" + (i + 1) + "]");
        if (repetitions[i] instanceof Segment segment) {
          if (unexpected.contains(name)) report.misplaced.add(parent + step);
          inspect(segment, parent + step, report);
        } else {
          inspect((Group) repetitions[i], parent + step + "/", report);
        }
      }
    }
  }

  /** Some required groups have only optional members. */
  private static boolean mayBeEmpty(Structure structure) throws HL7Exception {
    if (!(structure instanceof Group group)) return false;
    for (String name : group.getNames()) {
      if (group.isRequired(name) && !mayBeEmpty(group.get(name))) return false;
    }
    return true;
  }

  private static void inspect(Segment segment, String path, Report report) throws HL7Exception {
    report.segments.add(new Report.PlacedSegment(segment.getName(), path, Values.of(segment)));
    for (int n = 1; n <= segment.numFields(); n++) {
      Type[] repetitions = segment.getField(n);
      if (segment.isRequired(n) && isEmpty(repetitions)) report.missing.add(path + "-" + n);
      if (segment.getMaxCardinality(n) == 1 && repetitions.length > 1) {
        report.errors.add(path + "-" + n + " may not repeat");
      }
    }
  }

  private static boolean isEmpty(Type[] repetitions) throws HL7Exception {
    for (Type repetition : repetitions) {
      if (!repetition.isEmpty()) return false;
    }
    return true;
  }
}
