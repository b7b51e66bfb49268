package ordergate.interop;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPath;
import javax.xml.xpath.XPathConstants;
import javax.xml.xpath.XPathFactory;
import org.w3c.dom.Document;

/** Reads from DSTU2's own definitions whether a value set includes a code of a v3 code system. */
final class Dstu2Includes {
  private static final String INCLUDE =
      "/Bundle/entry/resource/ValueSet[url/@value=$set]/compose/include[system/@value=$system]";
  private static final String IS_A =
      "/Bundle/entry/resource/ValueSet/codeSystem[system/@value=$system]"
          + "//concept[code/@value=$parent]//concept[code/@value=$code]";

  private record Question(String set, String system, String code) {}

  private final Document valueSets = read("valuesets.xml");
  private final Document codeSystems = read("v3-codesystems.xml");
  private final Map<Question, Boolean> answers = new ConcurrentHashMap<>();

  boolean includes(String set, String system, String code) {
    return answers.computeIfAbsent(new Question(set, system, code), this::lookUp);
  }

  private synchronized boolean lookUp(Question question) {
    Map<String, String> values = new ConcurrentHashMap<>(
        Map.of("set", question.set, "system", question.system, "code", question.code));
    XPath path = XPathFactory.newDefaultInstance().newXPath();
    path.setXPathVariableResolver(name -> values.get(name.getLocalPart()));
    try {
      String listed = INCLUDE + "/concept[code/@value=$code]";
      if ((Boolean) path.evaluate(listed, valueSets, XPathConstants.BOOLEAN)) return true;
      String parent = INCLUDE + "/filter[op/@value='is-a']/value/@value";
      values.put("parent", path.evaluate(parent, valueSets));
      return (Boolean) path.evaluate(IS_A, codeSystems, XPathConstants.BOOLEAN);
    } catch (Exception error) {
      throw new IllegalStateException(error);
    }
  }

  private static Document read(String file) {
    String path = "/org/hl7/fhir/instance/model/valueset/" + file;
    try (var stream = Dstu2Includes.class.getResourceAsStream(path)) {
      return DocumentBuilderFactory.newDefaultInstance().newDocumentBuilder().parse(stream);
    } catch (Exception error) {
      throw new IllegalStateException(error);
    }
  }
}
