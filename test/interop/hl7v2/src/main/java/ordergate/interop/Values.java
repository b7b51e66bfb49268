package ordergate.interop;

import ca.uhn.hl7v2.HL7Exception;
import ca.uhn.hl7v2.model.Segment;
import ca.uhn.hl7v2.model.Type;
import ca.uhn.hl7v2.util.Terser;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/** A segment's unescaped values, by field, repetition, component and subcomponent. */
final class Values {
  private Values() {}

  static List<List<List<List<String>>>> of(Segment segment) throws HL7Exception {
    List<List<List<List<String>>>> fields = new ArrayList<>();
    for (int n = 1; n <= segment.numFields(); n++) {
      fields.add(Arrays.stream(segment.getField(n)).map(Values::components).toList());
    }
    return fields;
  }

  private static List<List<String>> components(Type field) {
    return IntStream.rangeClosed(1, Terser.numComponents(field))
        .mapToObj(component -> subcomponents(field, component))
        .toList();
  }

  private static List<String> subcomponents(Type field, int component) {
    return IntStream.rangeClosed(1, Terser.numSubComponents(field, component))
        .mapToObj(n -> Objects.toString(Terser.getPrimitive(field, component, n).getValue(), ""))
        .toList();
  }
}
