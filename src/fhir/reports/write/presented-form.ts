// A report's `presentedForm`: its narrative, and then its attachments.
import { isAscii } from 'node:buffer';
import type { Attachment } from 'fhir/r4.js';
import type { NarrativeSection, ReportDraft, ResultDraft } from '../../model/result-message.js';
import { resultId } from '../keys.js';
import type { SectionEntry } from '../ledger.js';

/** The element id of the narrative. That of an attachment is its result's id and a count. */
const NARRATIVE = 'narrative';
const ATTACHMENT = /^([0-9a-f]{12})-\d+$/;

interface Section {
  id: string;
  code: string;
  text: string;
}

export class PresentedForm {
  #sections: Section[];
  #attachments: Attachment[];

  constructor(stored: Attachment[] = [], entries: SectionEntry[] = []) {
    const data = stored.find(({ id }) => id === NARRATIVE)?.data;
    this.#sections = data ? divided(Buffer.from(data, 'base64').toString(), entries) : [];
    this.#attachments = stored.filter(({ id }) => id !== NARRATIVE);
  }

  /** The ids of the results that have a section or an attachment. */
  ids(): Set<string> {
    const attached = this.#attachments.flatMap((attachment) => ownerOf(attachment) ?? []);
    return new Set([...this.#sections.map(({ id }) => id), ...attached]);
  }

  /**
   * Some senders count a text's lines in OBX-4. If they send it again from its first line and it
   * has become shorter, this gives the ids of the lines that are left over.
   */
  leftOverLines(draft: ReportDraft, wasFinal: boolean): string[] {
    const sent = draft.sections.map(toSection);
    return [...new Set(sent.map(({ code }) => code))].flatMap((code) => {
      const ids = new Set(sent.filter((one) => one.code === code).map(({ id }) => id));
      const stored = this.#sections.filter((one) => one.code === code).map(({ id }) => id);
      const isRewritten = ids.has(stored[0] ?? '') && (ids.size > 1 || !wasFinal);
      return isRewritten ? stored.filter((id) => !ids.has(id)) : [];
    });
  }

  remove(ids: ReadonlySet<string>): void {
    this.#sections = this.#sections.filter(({ id }) => !ids.has(id));
    this.#attachments = this.#attachments.filter((one) => !ids.has(ownerOf(one) ?? ''));
  }

  /** Puts each result's text and attachments in place of its earlier ones, or else at the end. */
  apply(results: readonly ResultDraft[], { sections, isNarrative }: ReportDraft): void {
    const restated = results.filter((one) => !one.statusOnly || one.status === 'entered-in-error');
    const ids = new Set(restated.map(({ key }) => resultId(key)));
    const before = this.#sections;
    this.remove(ids);
    for (const { key, status, attachments } of restated) {
      if (status === 'entered-in-error') continue;
      this.#attachments.push(
        ...attachments.map((attachment, n) => ({ id: `${resultId(key)}-${n + 1}`, ...attachment })),
      );
    }
    if (!isNarrative && before.length === 0) return;
    const sent = sections.map(toSection).filter(({ id }) => ids.has(id));
    this.#sections = this.#sections.length === 0 ? sent : interleaved(before, sent, ids);
  }

  result(): { presentedForm?: Attachment[]; sections?: SectionEntry[] } {
    const text = this.#sections.map((section) => section.text).join('\n');
    const attachments = this.#attachments;
    if (text.trim() === '') return { presentedForm: attachments[0] && attachments };
    const bytes = Buffer.from(text);
    const contentType = isAscii(bytes) ? 'text/plain' : 'text/plain; charset=utf-8';
    return {
      presentedForm: [
        { id: NARRATIVE, contentType, data: bytes.toString('base64') },
        ...attachments,
      ],
      sections: this.#sections.map(({ id, code, text }) => [id, code, text.split('\n').length]),
    };
  }
}

function toSection({ key, code, text }: NarrativeSection): Section {
  return { id: resultId(key), code: resultId(code).slice(0, 6), text };
}

function ownerOf({ id = '' }: Attachment): string | undefined {
  return ATTACHMENT.exec(id)?.[1];
}

/** A text that somebody has edited on the server no longer fits its entries, and is kept whole. */
function divided(text: string, entries: SectionEntry[]): Section[] {
  const lines = text.split('\n');
  if (entries.reduce((sum, [, , count]) => sum + count, 0) !== lines.length) {
    return [{ id: NARRATIVE, code: '', text }];
  }
  let end = 0;
  return entries.map(([id, code, count]) => ({
    id,
    code,
    text: lines.slice(end, (end += count)).join('\n'),
  }));
}

/** The stored order is kept. A new section goes before the restated one that follows it, or last. */
function interleaved(stored: Section[], sent: Section[], restated: ReadonlySet<string>): Section[] {
  const merged: Section[] = [];
  const lastPlace = new Map(sent.map(({ id }, index) => [id, index]));
  let next = 0;
  for (const section of stored) {
    if (!restated.has(section.id)) merged.push(section);
    for (; next <= (lastPlace.get(section.id) ?? -1); next++) merged.push(sent[next] as Section);
  }
  return merged.concat(sent.slice(next));
}
