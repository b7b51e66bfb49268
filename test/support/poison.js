// Preloaded into a gateway, this stands for a fault of ours: asking the FHIR server about an order
// whose number starts with POISON kills the process.
import { subscribe } from 'node:diagnostics_channel';

subscribe('undici:request:create', ({ request }) => {
  if (`${request.path}${request.body}`.includes('POISON')) process.kill(process.pid, 'SIGKILL');
});
