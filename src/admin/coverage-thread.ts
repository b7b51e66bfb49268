import { parentPort, workerData } from 'node:worker_threads';
import { explainMapping } from '../mapping/to-fhir/index.js';
import { Message } from '../v2/message.js';
import type { CoverageTask } from './coverage.js';

const { text, charset, mapping } = workerData as CoverageTask;
const message = new Message(text, { segments: Infinity, repetitions: Infinity }, charset);
parentPort?.postMessage(explainMapping(message, mapping).fields);
