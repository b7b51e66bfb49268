package ordergate.interop;

import java.util.ArrayList;
import java.util.List;

/** What HAPI made of a message. ParsedMessage in peers/hl7v2-report.ts explains the fields. */
final class Report {
  record PlacedSegment(String name, String path, List<List<List<List<String>>>> fields) {}

  final String text;
  String structure = "";
  String version = "";
  final List<String> errors = new ArrayList<>();
  final List<String> misplaced = new ArrayList<>();
  final List<String> missing = new ArrayList<>();
  final List<PlacedSegment> segments = new ArrayList<>();

  Report(String text) {
    this.text = text;
  }
}
