import { gatherJob } from './gather';
import { linesJob } from './lines';
import { mapJob } from './map';
import { productJob } from './product';
import { sweepJob } from './sweep';

/** Threads name a job to each other by its position here. */
export const JOBS = [sweepJob, mapJob, productJob, linesJob, gatherJob];
