import type { QuestionnaireResponse, QuestionnaireResponseItem } from 'fhir/r4.js';
import type { QuestionnaireResponseItemAnswer } from 'fhir/r4.js';
import type { Fields } from '../../../v2/write.js';
import { joined } from '../datatypes/words.js';
import { isPatientsOwn } from '../persons.js';
import type { Writer } from '../writer.js';
import { answerOf, answerWords, attachmentAnswer, type Valued } from './answers.js';

interface Answered {
  /** The item's linkId. */
  id: string;
  /** With the groups and questions that it stands under: "Mother: Age". */
  question: string;
  answer: QuestionnaireResponseItemAnswer;
}

/** The fields of one OBX for each answer. */
export function answerRows(response: QuestionnaireResponse, w: Writer): Fields[] {
  const { status } = response;
  if (status === 'entered-in-error') {
    w.leaveOut(response, 'is entered-in-error');
    return [];
  }
  const answers = answersIn(response.item, [], w);
  const describe = (): string =>
    joined(
      ...answers.map(
        ({ question, answer }) => `${question}: ${answerWords(valueOf(answer)) ?? ''}`,
      ),
    );
  if (!isPatientsOwn(response, [response.subject], w, describe)) return [];

  const code = status === 'amended' ? 'C' : status === 'completed' ? 'F' : 'P';
  return answers.flatMap(({ id, question, answer }): Fields[] => {
    const { valueAttachment } = answer;
    const value = valueAttachment
      ? attachmentAnswer(valueAttachment)
      : answerOf(valueOf(answer), w);
    if (!value) return [];
    const mapped = w.codeMap('OBX-3')?.get(id);
    return [
      {
        2: value[0],
        3: [mapped?.code ?? id, mapped?.display ?? question, mapped?.system ?? 'L'],
        5: value[1],
        6: value[2],
        11: w.code('OBX-11', status, code),
        14: w.time(response.authored, 'QuestionnaireResponse.authored'),
        29: w.isLoi ? 'QST' : undefined,
      },
    ];
  });
}

function answersIn(
  items: QuestionnaireResponseItem[] = [],
  above: string[],
  w: Writer,
): Answered[] {
  return items.flatMap((item) => {
    const { linkId: id = '', text, answer: answers = [] } = item;
    // A question that nobody answered says nothing.
    if (answers.length === 0 && !item.item) w.covers(item);
    const path = text ? [...above, text] : above;
    const question = (text ? path : [...above, id]).join(': ');
    return [
      ...answers.flatMap((answer) => [
        { id, question, answer },
        ...answersIn(answer.item, path, w),
      ]),
      ...answersIn(item.item, path, w),
    ];
  });
}

/** An answer's value, in the types that an Observation has. */
function valueOf(answer: QuestionnaireResponseItemAnswer): Valued {
  const { valueBoolean, valueInteger, valueTime, valueDecimal, valueCoding } = answer;
  return {
    valueBoolean,
    valueInteger,
    valueTime,
    valueDateTime: answer.valueDateTime ?? answer.valueDate,
    valueString: answer.valueString ?? answer.valueUri ?? answer.valueReference?.display,
    valueQuantity: valueDecimal === undefined ? answer.valueQuantity : { value: valueDecimal },
    valueCodeableConcept: valueCoding && { coding: [valueCoding] },
  };
}
