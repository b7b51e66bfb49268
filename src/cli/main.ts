#!/usr/bin/env node
import { runProgram } from './program.js';
import { watchOutput } from './signals.js';

watchOutput();
process.exitCode = await runProgram(process.argv);
